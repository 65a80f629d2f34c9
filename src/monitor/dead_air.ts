import type { AlarmSink } from "../base/alarm_sink.ts";
import { say } from "../base/words/phrase.ts";
import type { LevelReading } from "../record/status.ts";
import { formatDuration } from "../time/format.ts";
import { SECOND_MS } from "../time/span.ts";

/** What counts as dead air on a channel. */
export interface DeadAirRule {
  readonly dead_air_db: number;
  readonly dead_air_after: number;
}

/** A click must not end dead air. Ending it takes this much sound, with no pause longer than `RECOVERY_PAUSE_MS`. */
const RECOVERY_MS = SECOND_MS;
const RECOVERY_PAUSE_MS = 2 * SECOND_MS;

/** Raises and clears `dead-air`. It counts the audio's own time, so neither a lost source nor the clock moves it. */
export class DeadAirWatch {
  readonly #alarms: AlarmSink;
  readonly #runs = new Map<string, { quietMs: number; soundMs: number }>();

  constructor(alarms: AlarmSink) {
    this.#alarms = alarms;
  }

  /** Takes the level of a channel's newest audio. */
  hear({ id, durationMs, rms }: LevelReading, { dead_air_db, dead_air_after }: DeadAirRule): void {
    if (dead_air_after === 0) return this.forget(id);
    const run = this.#runs.get(id) ?? { quietMs: 0, soundMs: 0 };
    this.#runs.set(id, run);
    if (Math.max(...rms) >= 10 ** (dead_air_db / 20)) {
      run.quietMs = 0;
      run.soundMs += durationMs;
      if (run.soundMs >= RECOVERY_MS) this.#alarms.clear("dead-air", id);
      return;
    }
    run.quietMs += durationMs;
    if (run.quietMs >= Math.min(RECOVERY_PAUSE_MS, dead_air_after)) run.soundMs = 0;
    if (run.quietMs < dead_air_after) return;
    this.#alarms.raise(
      "dead-air",
      id,
      `${id} has been below ${dead_air_db} dBFS for ${formatDuration(dead_air_after)}`,
      say("dead-air", { level: dead_air_db, duration: formatDuration(dead_air_after) }),
    );
  }

  /** For a channel that is not being listened to. */
  forget(id: string): void {
    this.#runs.delete(id);
    this.#alarms.clear("dead-air", id);
  }
}
