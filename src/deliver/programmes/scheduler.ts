import type { AlarmSink } from "../../base/alarm_sink.ts";
import { messageOf } from "../../base/errors.ts";
import { say } from "../../base/words/phrase.ts";
import { formatTimeOfDay } from "../../time/format.ts";
import { isLocked } from "../../state/database.ts";
import { HOUR_MS, MINUTE_MS, SECOND_MS } from "../../time/span.ts";
import type { DeliveryContext } from "../context.ts";
import { expireProgrammes } from "./expire.ts";
import type { Ledger, LedgerRow } from "./ledger.ts";
import { runsEndingIn } from "./schedule.ts";
import { describeRun, openEntries, workOn } from "./work.ts";

const WAITING_MS = SECOND_MS;
const IDLE_MS = 10 * SECOND_MS;
const MAX_LOOK_MS = 5 * MINUTE_MS;
/** The subject of the alarm for trouble that is no one programme's. */
const WHOLE = "merge";

/** Makes programmes as they come due, looks again at those that failed or have gaps, and keeps the alarms. */
export class Scheduler {
  readonly #ledger: Ledger;
  readonly #alarms: AlarmSink;
  readonly #onMade: () => void;
  /** The programmes that may have an alarm standing, which outlasts a restart. */
  #alarmed: Set<string>;
  /** When each open entry was first and last looked at, on the monotonic clock. */
  #looks = new Map<number, { firstMs: number; lastMs: number }>();
  #expiredMs = -Infinity;

  constructor(ledger: Ledger, alarms: AlarmSink, onMade: () => void) {
    this.#ledger = ledger;
    this.#alarms = alarms;
    this.#onMade = onMade;
    this.#alarmed = new Set(ledger.programmes());
  }

  /** Forgets how long it has been waiting, so that the next round looks at everything. */
  hurry(): void {
    this.#looks.clear();
    this.#expiredMs = -Infinity;
  }

  /** Does what is due, and returns how long to rest. `contextNow` is asked afresh for each programme. */
  async round(contextNow: () => DeliveryContext, signal: AbortSignal): Promise<number> {
    try {
      const restMs = await this.#work(contextNow, signal);
      this.#alarms.clear("merge-failed", WHOLE);
      return restMs;
    } catch (error) {
      // A lock passes, and the next round catches up.
      const isFailure = !signal.aborted && !isLocked(error) && contextNow().merge.programmes.length > 0;
      if (isFailure) {
        this.#alarms.raise(
          "merge-failed",
          WHOLE,
          messageOf(error),
          say("merge-failed.all", { cause: messageOf(error) }),
        );
      }
      throw error;
    }
  }

  /** Raises an alarm for each programme with a failed run, and clears the others'. */
  updateAlarms(): void {
    const failures = Map.groupBy(this.#ledger.failures(), ({ run }) => run.programme.fields[0]);
    for (const name of this.#alarmed.difference(failures)) this.#alarms.clear("merge-failed", name);
    for (const [name, [{ run, error }]] of failures) {
      const time = `${run.date} ${formatTimeOfDay(run.timeOfDayMs)}`;
      this.#alarms.raise(
        "merge-failed",
        name,
        `${describeRun(run)}: ${error}`,
        say("merge-failed", { time, cause: error ?? "" }),
      );
    }
    this.#alarmed = new Set(failures.keys());
  }

  async #work(contextNow: () => DeliveryContext, signal: AbortSignal): Promise<number> {
    const context = contextNow();
    const { clock } = context;
    const caughtUpMs = clock.nowMs();
    this.#ledger.catchUp(context, caughtUpMs);
    const entries = openEntries(context, this.#ledger);
    const open = new Set(entries.map(({ id }) => id));
    this.#looks = new Map(this.#looks.entries().filter(([id]) => open.has(id)));
    let isWaiting = false;
    for (const entry of entries) {
      if (contextNow().merge.paused && entry.state !== "asked") continue;
      if (!this.#isRetryDue(entry, clock.monotonicMs())) continue;
      const after = await workOn(contextNow(), this.#ledger, entry.id, signal);
      isWaiting ||= !after && entry.state !== "gap";
      if (after && after.state !== "failed") this.#onMade();
      if (after) this.updateAlarms();
    }
    this.updateAlarms();
    if (clock.monotonicMs() - this.#expiredMs >= HOUR_MS) {
      await expireProgrammes(contextNow(), this.#ledger);
      this.#expiredMs = clock.monotonicMs();
    }
    const [next] = runsEndingIn(context, { fromMs: caughtUpMs, toMs: caughtUpMs + IDLE_MS });
    return Math.max(0, Math.min(isWaiting ? WAITING_MS : IDLE_MS, (next?.endMs ?? Infinity) - clock.nowMs()));
  }

  /** Trouble is looked at often while it is new, and less often as it grows old. */
  #isRetryDue({ id, state }: LedgerRow, nowMs: number): boolean {
    const { firstMs, lastMs } = this.#looks.get(id) ?? { firstMs: nowMs, lastMs: -Infinity };
    const isNew = state === "waiting" || state === "asked";
    if (!isNew && nowMs - lastMs < Math.min(MAX_LOOK_MS, Math.max(IDLE_MS, (lastMs - firstMs) / 20))) {
      return false;
    }
    this.#looks.set(id, { firstMs: isNew ? nowMs : firstMs, lastMs: nowMs });
    return true;
  }
}
