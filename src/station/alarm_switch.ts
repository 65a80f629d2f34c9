import type { AlarmSink } from "../base/alarm_sink.ts";

/** Until there is an alarm book. Callers repeat their state, so dropping the oldest loses nothing that stands. */
const MAX_WAITING = 1000;

/** The alarms of what outlives an alarm book: the recorder and the listening socket. */
export class AlarmSwitch implements AlarmSink {
  #sink: AlarmSink | undefined;
  readonly #waiting: ((sink: AlarmSink) => void)[] = [];

  /** Sends all that has waited, and all that follows, to `sink`. With none, calls wait. */
  connect(sink: AlarmSink | undefined): void {
    this.#sink = sink;
    if (sink) { for (const call of this.#waiting.splice(0)) call(sink); }
  }

  readonly raise: AlarmSink["raise"] = (...args) => this.#send((sink) => sink.raise(...args));
  readonly clear: AlarmSink["clear"] = (...args) => this.#send((sink) => sink.clear(...args));
  readonly note: AlarmSink["note"] = (...args) => this.#send((sink) => sink.note(...args));

  #send(call: (sink: AlarmSink) => void): void {
    if (this.#sink) call(this.#sink);
    else if (this.#waiting.push(call) > MAX_WAITING) this.#waiting.shift();
  }
}
