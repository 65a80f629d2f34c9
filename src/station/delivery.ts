import { say } from "../base/words/phrase.ts";
import { repeat, together } from "../async/loop.ts";
import type { DeliveryContext } from "../deliver/context.ts";
import { DiscService } from "../deliver/disc/service.ts";
import { Publisher } from "../deliver/site/publisher.ts";
import { Ledger } from "../deliver/programmes/ledger.ts";
import type { ProgrammeRun } from "../deliver/programmes/schedule.ts";
import { Scheduler } from "../deliver/programmes/scheduler.ts";
import { askAgain, askRedo, type Redo } from "../deliver/programmes/work.ts";
import { DATA_JOB_PREFIX } from "../deliver/disc/ptburn/data_job.ts";
import { whenUnlocked } from "../state/database.ts";
import { DAY_MS, MINUTE_MS } from "../time/span.ts";
import type { AlarmService } from "./alarms.ts";
import { deliveryContext } from "./delivery_context.ts";
import type { Station } from "./station.ts";

/** Scheduled cuts, the distribution site and the disc queue. */
export interface DeliveryService extends AsyncDisposable {
  readonly ledger: Ledger;
  readonly publisher: Publisher;
  readonly discs: DiscService;
  /** Has past days made again, and returns how many runs that is. */
  redo(redo: Redo): number;
  /** Has one run of the ledger made again, and returns it. */
  redoRun(id: number): ProgrammeRun;
  /** Gives up on the runs that have failed, and returns how many there were. */
  dismissFailures(): number;
  rebuildSite(): void;
}

/** Starts the three, and keeps them in step with the settings. */
export function startDelivery(station: Station, alarms: AlarmService): Promise<DeliveryService> {
  const context = (): DeliveryContext => deliveryContext(station);
  const { database, clock } = context();
  const pace = { clock, everyMs: MINUTE_MS, deadlineMs: DAY_MS };
  const ledger = new Ledger(database);
  const publisher = new Publisher(alarms);
  const scheduler = new Scheduler(ledger, alarms, () => {
    publishing.wake();
    discs.wake();
  });
  const publishing = repeat(
    { what: "publish the site", ...pace },
    (signal) => station.hasStandIn ? DAY_MS : publisher.round(context(), signal),
  );
  const discs = new DiscService(context, (failed, isAll) => {
    for (const { id, title, message } of failed) {
      const reason = message || "The disc could not be made";
      if (id.startsWith(DATA_JOB_PREFIX)) {
        alarms.raise(
          "disc-failed",
          id,
          `The backup disc of ${title}: ${reason}`,
          say("disc-failed", { name: title, cause: reason }),
        );
      } else if (ledger.noteDiscFailure(id, reason)) scheduler.updateAlarms();
    }
    if (isAll) alarms.clearOthers("disc-failed", failed.map(({ id }) => id));
  });
  const merging = repeat(
    { what: "make programmes", ...pace },
    (signal) => station.hasStandIn ? DAY_MS : scheduler.round(context, signal),
  );
  const rebuildSite = (): void => {
    publisher.hurry();
    publishing.wake();
  };
  station.onReload(async () => {
    // At once, so that a new programme counts from now even while a long one is being made.
    await whenUnlocked(() => ledger.catchUp(context(), clock.nowMs()), 5000);
    scheduler.hurry();
    merging.wake();
    rebuildSite();
  });
  return Promise.resolve({
    ledger,
    publisher,
    discs,
    rebuildSite,
    redo(redo: Redo): number {
      const { length } = askRedo(context(), ledger, redo);
      merging.wake();
      return length;
    },
    redoRun(id: number): ProgrammeRun {
      const run = askAgain(context(), ledger, id);
      merging.wake();
      return run;
    },
    dismissFailures(): number {
      const count = ledger.dismissFailures();
      scheduler.updateAlarms();
      return count;
    },
    ...together([publishing, discs, merging]),
  });
}
