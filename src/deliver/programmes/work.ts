// What the server's scheduler and the `merge` command share.
import { join } from "node:path";
import { AircheckError, messageOf } from "../../base/errors.ts";
import { waitForLock } from "../../files/file_lock.ts";
import { log } from "../../base/log.ts";
import { whenUnlocked } from "../../state/database.ts";
import { addDays, type IsoDate } from "../../time/broadcast_day.ts";
import { formatDuration, formatTimeOfDay } from "../../time/format.ts";
import { DAY_MS, MINUTE_MS } from "../../time/span.ts";
import { findLiveEdge } from "../../timeline/live_edge.ts";
import type { DeliveryContext } from "../context.ts";
import type { Ledger, LedgerRow } from "./ledger.ts";
import { makeRun, survey } from "./make.ts";
import { type ProgrammeRun, runsOnDays } from "./schedule.ts";

const MAX_REDO_DAYS = 366;
/** A gap is watched for healing for this long, or for `keep_days` if that is less. */
const HEAL_DAYS = 92;
/** No recorder is further behind than this. */
const MAX_LAG_MS = 15 * MINUTE_MS;

/** A run's programme and time, for messages. */
export function describeRun({ programme, date, timeOfDayMs }: ProgrammeRun): string {
  return `${programme.fields[0]}, ${date} ${formatTimeOfDay(timeOfDayMs)}`;
}

/** The entries that may need work. */
export function openEntries({ merge, clock }: DeliveryContext, ledger: Ledger): LedgerRow[] {
  return ledger.open(clock.nowMs() - Math.min(HEAL_DAYS, merge.keep_days || HEAL_DAYS) * DAY_MS);
}

/** Which runs to make again. */
export interface Redo {
  readonly from: IsoDate;
  readonly to: IsoDate;
  /** Only the programmes with this first field. */
  readonly programme?: string;
}

/** Enters the runs of some past broadcast days to be made again, and returns their ids. */
export function askRedo(context: DeliveryContext, ledger: Ledger, { from, to, programme }: Redo): number[] {
  if (to < from) throw new AircheckError("invalid", `The last day, ${to}, is before the first, ${from}`);
  if (to >= addDays(from, MAX_REDO_DAYS)) {
    throw new AircheckError("invalid", `${MAX_REDO_DAYS} days at most can be made again at once`);
  }
  const programmes = context.merge.programmes.filter(({ fields }) => (programme ?? fields[0]) === fields[0]);
  if (programmes.length === 0) {
    const which = programme === undefined ? "" : ` "${programme}"`;
    throw new AircheckError("invalid", `There is no programme${which} in merge.programmes`);
  }
  const nowMs = context.clock.nowMs();
  return ledger.ask(
    runsOnDays({ ...context, merge: { programmes } }, from, to).filter((run) => run.endMs <= nowMs),
  );
}

/** Enters one run to be made again, with today's padding and options if the schedule still has it. */
export function askAgain(context: DeliveryContext, ledger: Ledger, id: number): ProgrammeRun {
  const entered = ledger.get(id)?.run;
  if (!entered) throw new AircheckError("not-found", `There is no run ${id}`);
  const run = runsOnDays(context, entered.date, entered.date).find(({ key }) => key === entered.key) ??
    entered;
  ledger.ask([run]);
  return run;
}

/** Whether the recorders have got past a run's end. */
async function isRecorded(context: DeliveryContext, run: ProgrammeRun): Promise<boolean> {
  if (context.clock.nowMs() > run.endMs + MAX_LAG_MS) return true;
  const edges = await Promise.all(run.cuts.map((cut) => findLiveEdge(context.channel(cut.channelId))));
  return edges.every((edge, index) => !edge || edge.settledMs >= run.cuts[index].toMs);
}

async function needsMaking(context: DeliveryContext, { run, state, gapMs }: LedgerRow): Promise<boolean> {
  if (state === "waiting" && context.clock.nowMs() < run.endMs + context.merge.delay) return false;
  if (state === "waiting" || state === "asked") return await isRecorded(context, run);
  if (state !== "gap") return state === "failed";
  if (!run.cuts.every((cut) => context.hasChannel(cut.channelId))) return false;
  const now = await survey(context, run);
  // A file is worth making for any gain; a disc only once it can be whole.
  return now.gapMs < gapMs && (run.programme.output === "file" || now.gapMs === 0);
}

/** Makes an entry if that is called for, and returns it as it then stands. Undefined if nothing was done. */
export async function workOn(
  context: DeliveryContext,
  ledger: Ledger,
  id: number,
  signal?: AbortSignal,
): Promise<LedgerRow | undefined> {
  // The command may run beside the server, so the entry is read only under the lock.
  using _lock = await waitForLock(join(context.stateDir, "merge.lock"), signal);
  const entry = ledger.get(id);
  if (!entry) return undefined;
  try {
    if (!await needsMaking(context, entry)) return undefined;
    const outcome = await makeRun(context, entry, signal);
    await whenUnlocked(() => ledger.noteMade(id, outcome, context.clock.nowMs()));
    if (outcome.gapMs === 0) log.info(`Made ${describeRun(entry.run)}`);
    else log.warn(`Made ${describeRun(entry.run)} with ${formatDuration(outcome.gapMs)} missing`);
  } catch (error) {
    signal?.throwIfAborted();
    if (messageOf(error) !== entry.error) {
      log.error(`Cannot make ${describeRun(entry.run)}: ${messageOf(error)}`);
    }
    ledger.noteFailure(id, messageOf(error));
  }
  return ledger.get(id);
}
