import type { DeliveryContext } from "../deliver/context.ts";
import { Workshop } from "../deliver/disc/workshop.ts";
import { Publisher } from "../deliver/dist/publisher.ts";
import { Ledger } from "../deliver/merge/ledger.ts";
import type { Run } from "../deliver/merge/schedule.ts";
import { Scheduler } from "../deliver/merge/scheduler.ts";
import { askAgain, askRedo, type Redo } from "../deliver/merge/work.ts";
import { DATA_JOB_PREFIX } from "../deliver/ptburn/data_job.ts";
import { startLoop } from "../deliver/work_loop.ts";
import type { AlarmService } from "./alarms.ts";
import { deliveryContext } from "./delivery_context.ts";
import type { Station } from "./station.ts";

/** Scheduled cuts, the distribution site and the disc queue. */
export interface DeliveryService extends AsyncDisposable {
  readonly ledger: Ledger;
  readonly publisher: Publisher;
  readonly workshop: Workshop;
  /** Has past days made again, and returns how many runs that is. */
  redo(redo: Redo): number;
  /** Has one run of the ledger made again, and returns it. */
  redoRun(id: number): Run;
  /** Gives up on the runs that have failed, and returns how many there were. */
  dismissFailures(): number;
  rebuildSite(): void;
}

/** Starts the three, and keeps them in step with the settings. */
export function startDelivery(station: Station, alarms: AlarmService): Promise<DeliveryService> {
  const context = (): DeliveryContext => deliveryContext(station);
  const { database, clock } = context();
  const stack = new AsyncDisposableStack();
  const ledger = new Ledger(database);
  const publisher = new Publisher(alarms);
  const scheduler = new Scheduler(ledger, alarms, () => {
    publishing.wake();
    workshop.wake();
  });
  const publishing = stack.use(
    startLoop("Publishing", clock, (signal) => publisher.round(context(), signal)),
  );
  const workshop = stack.use(
    new Workshop(context, (failed, isAll) => {
      for (const { id, title, message } of failed) {
        const reason = message || "The disc could not be made";
        if (id.startsWith(DATA_JOB_PREFIX)) {
          alarms.raise("disc-failed", id, `The backup disc of ${title}: ${reason}`);
        } else if (ledger.noteDiscFailure(id, reason)) scheduler.updateAlarms();
      }
      if (isAll) alarms.clearOthers("disc-failed", failed.map(({ id }) => id));
    }),
  );
  const merging = stack.use(
    startLoop("The programme schedule", clock, (signal) => scheduler.round(context, signal)),
  );
  const rebuildSite = (): void => {
    publisher.hurry();
    publishing.wake();
  };
  station.onReload(() => {
    // At once, so that a new programme counts from now even while a long one is being made.
    ledger.catchUp(context(), clock.nowMs());
    scheduler.hurry();
    merging.wake();
    rebuildSite();
  });
  return Promise.resolve({
    ledger,
    publisher,
    workshop,
    rebuildSite,
    redo(redo: Redo): number {
      const { length } = askRedo(context(), ledger, redo);
      merging.wake();
      return length;
    },
    redoRun(id: number): Run {
      const run = askAgain(context(), ledger, id);
      merging.wake();
      return run;
    },
    dismissFailures(): number {
      const count = ledger.dismissFailures();
      scheduler.updateAlarms();
      return count;
    },
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  });
}
