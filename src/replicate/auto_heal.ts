import { runLoop } from "../async/loop.ts";
import type { AlarmSink } from "../base/alarm_sink.ts";
import { messageOf } from "../base/errors.ts";
import { say } from "../base/words/phrase.ts";
import { broadcastDate } from "../time/broadcast_day.ts";
import { formatDuration, formatInstant } from "../time/format.ts";
import { DAY_MS, MINUTE_MS, SECOND_MS, totalMs } from "../time/span.ts";
import { findCoverage } from "../timeline/coverage.ts";
import type { Donor } from "./donor.ts";
import type { FillReport } from "./fill/fill_gaps.ts";
import { heal } from "./heal.ts";
import { BackOff } from "../async/back_off.ts";
import { presentMs, type Target } from "./target.ts";

/** What a channel is healed from, and how far back. */
export interface Healing {
  readonly target: Target;
  readonly donors: readonly Donor[];
  readonly days: number;
  /** As in `HealOptions`. */
  readonly lateMs: number;
}

const LOOK_EVERY_MS = 10 * SECOND_MS;
const RECENT_MS = 10 * MINUTE_MS;

/** When audio last came back after a gap, if that was recently. */
async function outageEndMs(target: Target): Promise<number | undefined> {
  const toMs = presentMs(target);
  const { gaps } = await findCoverage(target.catalog, { fromMs: toMs - RECENT_MS, toMs });
  return gaps.findLast((gap) => gap.toMs < toMs)?.toMs;
}

function announce({ id, calendar }: Target, { filled }: FillReport, alarms: AlarmSink): void {
  if (filled.length === 0) return;
  const [from, to] = [filled[0].fromMs, filled.at(-1)!.toMs].map((ms) =>
    formatInstant(ms, calendar.timeZone)
  );
  const donors = new Set(filled.map(({ source }) => source.slice(0, source.lastIndexOf("/"))));
  const names = [...donors].join(", ");
  const length = formatDuration(totalMs(filled));
  alarms.note(
    "healed",
    id,
    `Filled ${length} between ${from} and ${to} from ${names}`,
    say("healed", { duration: length, from, to, donors: names }),
  );
}

/** Heals at the start, each broadcast day and soon after each outage, until `stopping` aborts. */
export async function keepHealing(
  { target, donors, days, lateMs }: Healing,
  alarms: AlarmSink,
  stopping: AbortSignal,
): Promise<void> {
  const { clock } = target;
  const subject = `${target.id} heal`;
  const retry = new BackOff(clock);
  let healedDate: string | undefined;
  let healedOutageMs = -Infinity;
  // The first pause lets the recorder start, so that the gap caused by the restart has ended.
  await clock.sleep(LOOK_EVERY_MS, stopping);
  const options = { what: `heal ${target.id}`, clock, everyMs: LOOK_EVERY_MS, deadlineMs: DAY_MS };
  await runLoop(options, stopping, async (signal) => {
    let failure: string | undefined;
    try {
      const date = broadcastDate(clock.nowMs(), target.calendar);
      const outageMs = await outageEndMs(target) ?? -Infinity;
      if (date === healedDate && outageMs <= healedOutageMs && !retry.isDue) return;
      if (outageMs > healedOutageMs) retry.record(true);
      [healedDate, healedOutageMs] = [date, Math.max(healedOutageMs, outageMs)];
      const toMs = presentMs(target);
      const report = await heal(target, donors, { fromMs: toMs - days * DAY_MS, toMs }, { lateMs, signal });
      announce(target, report, alarms);
      failure = report.failures.at(0) ?? report.damage.at(0);
      // A donor that is itself a mirror, or writes in big blocks, may have the rest in a moment.
      retry.record(!failure && !report.missing.some((gap) => gap.toMs > toMs - RECENT_MS));
    } catch (error) {
      failure = messageOf(error);
      retry.record(false);
    }
    if (stopping.aborted) return;
    if (failure) {
      alarms.raise(
        "replication-failed",
        subject,
        `Healing failed. ${failure}`,
        say("replication-failed.heal", { channel: target.id, cause: failure }),
      );
    } else alarms.clear("replication-failed", subject);
  });
}
