import type { AlarmSink } from "../base/alarm_sink.ts";
import { say } from "../base/words/phrase.ts";
import type { StationClock } from "../time/clock.ts";
import { formatDuration } from "../time/format.ts";
import { HOUR_MS, MINUTE_MS, SECOND_MS } from "../time/span.ts";
import { instantsOfWall, wallAt } from "../time/zone.ts";
import { BcdReader } from "./bcd.ts";
import type { MasterClockSettings } from "./settings.ts";

/** The subject of the clock's alarms and notes. */
export const CLOCK_SUBJECT = "clock";

/** How the master clock is being heard. The counts are of signals since it was started. */
export interface MasterStatus {
  readonly type: MasterClockSettings["type"];
  readonly state: "waiting" | "locked" | "lost";
  /** What the master said at its last good signal. */
  readonly timeMs?: number;
  readonly accepted: number;
  readonly garbled: number;
  /** Pulses outside the window, and times that disagreed with their neighbours. */
  readonly ignored: number;
  /** Why its port or box cannot be read. */
  readonly fault?: string;
}

/** The time code has no checksum, so a time counts only when this many in a row agree to within `AGREE_MS`. */
const AGREEING = 3;
const AGREE_MS = 100;
const MAX_SAMPLES = 16;
/** Smaller differences are the line's jitter. */
const MIN_CORRECTION_MS = 3;
/** A USB adapter that is plugged in again within this time raises no alarm. */
const FAULT_GRACE_MS = 10 * SECOND_MS;
const BITS_A_BYTE = 10;

/** The speed of a master clock's serial line. */
export function baudOf({ type, baud }: MasterClockSettings): number {
  return baud ?? (type === "bcd" ? 2400 : 38400);
}

/** Turns a master clock's signals into the station clock's offset. The machine's own clock is never set. */
export class MasterClock {
  readonly #settings: MasterClockSettings;
  readonly #timeZone: string;
  readonly #clock: StationClock;
  readonly #alarms: AlarmSink;
  readonly #reader = new BcdReader();
  readonly #counts = { accepted: 0, garbled: 0, ignored: 0 };
  /** Offsets from the latest time codes that agree, each with the time it told. */
  #samples: { readonly offsetMs: number; readonly masterMs: number }[] = [];
  #masterMs: number | undefined;
  /** These are monotonic. */
  #heardAtMs: number;
  #fault: { readonly reason: string; readonly sinceMs: number } | undefined;

  constructor(settings: MasterClockSettings, timeZone: string, clock: StationClock, alarms: AlarmSink) {
    this.#settings = settings;
    this.#timeZone = settings.timezone ?? timeZone;
    this.#clock = clock;
    this.#alarms = alarms;
    this.#heardAtMs = clock.monotonicMs();
  }

  /** Takes bytes that have just arrived on the serial line. */
  receive(bytes: Uint8Array): void {
    const byteMs = BITS_A_BYTE * SECOND_MS / baudOf(this.#settings);
    if (this.#settings.type !== "bcd") return this.pulse(byteMs);
    for (const message of this.#reader.read(bytes)) {
      if (message.kind === "garbled") this.#counts.garbled++;
      else this.#takeTime(message.wallMs, (bytes.length - message.markIndex) * byteMs);
    }
  }

  /** Takes a pulse that began `agoMs` ago. */
  pulse(agoMs: number = 0): void {
    const { at, window } = this.#settings;
    const machineMs = this.#machineMs(agoMs);
    // Also compare with the machine's own clock: once someone corrects it, an old offset must not reject the pulse.
    const masterMs = [machineMs + this.#clock.offsetMs, machineMs].map((timeMs) => {
      const pastMs = wallAt(Math.round(timeMs), this.#timeZone) - at;
      const errorMs = pastMs - Math.round(pastMs / HOUR_MS) * HOUR_MS;
      return Math.abs(errorMs) <= window ? Math.round(timeMs) - errorMs : undefined;
    }).find((timeMs) => timeMs !== undefined);
    // Only an hour's first pulse counts: a contact bounces, and some boxes send a byte when it opens too.
    if (masterMs === undefined || masterMs === this.#masterMs) this.#counts.ignored++;
    else this.#accept(masterMs, masterMs - machineMs);
  }

  /** Sets why the port or box cannot be read. Undefined means that it can be read. */
  setFault(reason: string | undefined): void {
    this.#fault = reason ? { reason, sinceMs: this.#fault?.sinceMs ?? this.#clock.monotonicMs() } : undefined;
  }

  /** Raises the alarm if the master has been lost. Only a good signal clears it. */
  check(): void {
    const loss = this.#loss();
    if (loss) {
      this.#alarms.raise(
        "master-clock-lost",
        CLOCK_SUBJECT,
        `The master clock is lost: ${loss}`,
        say("master-clock-lost", { cause: loss }),
      );
    }
  }

  status(): MasterStatus {
    const state = this.#loss() ? "lost" : this.#masterMs === undefined ? "waiting" : "locked";
    const { type } = this.#settings;
    return { type, state, timeMs: this.#masterMs, ...this.#counts, fault: this.#fault?.reason };
  }

  #loss(): string | undefined {
    const { type, lost_after = type === "bcd" ? 30 * SECOND_MS : 65 * MINUTE_MS } = this.#settings;
    const nowMs = this.#clock.monotonicMs();
    const isOverdue = nowMs - this.#heardAtMs > lost_after;
    if (this.#fault && (isOverdue || nowMs - this.#fault.sinceMs > FAULT_GRACE_MS)) return this.#fault.reason;
    if (isOverdue) return `no good signal for ${formatDuration(lost_after)}`;
  }

  /** What the machine's own clock read when the master sent a signal that began to arrive `agoMs` ago. */
  #machineMs(agoMs: number): number {
    return this.#clock.nowMs() - this.#clock.offsetMs - agoMs - this.#settings.delay;
  }

  #takeTime(wallMs: number, agoMs: number): void {
    const nowMs = this.#clock.nowMs();
    // The night the clocks go back, a reading means two instants.
    const [masterMs] = instantsOfWall(wallMs, this.#timeZone)
      .sort((a, b) => Math.abs(a - nowMs) - Math.abs(b - nowMs));
    if (masterMs === undefined) return void this.#counts.garbled++;
    const sample = { masterMs, offsetMs: masterMs - this.#machineMs(agoMs) };
    const last = this.#samples.at(-1);
    const agrees = last && masterMs > last.masterMs && Math.abs(sample.offsetMs - last.offsetMs) <= AGREE_MS;
    if (!agrees && this.#samples.length < AGREEING) this.#counts.ignored += this.#samples.length;
    this.#samples = [...agrees ? this.#samples.slice(1 - MAX_SAMPLES) : [], sample];
    if (this.#samples.length < AGREEING) return;
    // A signal can be read late but never early, so the largest offset is the truest.
    this.#accept(masterMs, Math.max(...this.#samples.map(({ offsetMs }) => offsetMs)));
  }

  #accept(masterMs: number, offsetMs: number): void {
    this.#counts.accepted++;
    this.#masterMs = masterMs;
    this.#heardAtMs = this.#clock.monotonicMs();
    if (Math.abs(offsetMs - this.#clock.offsetMs) >= MIN_CORRECTION_MS) {
      this.#clock.offsetMs = Math.round(offsetMs);
    }
    this.#alarms.clear("master-clock-lost", CLOCK_SUBJECT);
  }
}
