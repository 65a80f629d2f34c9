import type { Command } from "commander";
import type { DeliveryContext } from "../deliver/context.ts";
import { expireProgrammes } from "../deliver/programmes/expire.ts";
import { Ledger, type LedgerRow } from "../deliver/programmes/ledger.ts";
import { formatEntry } from "../deliver/programmes/report.ts";
import { askRedo, openEntries, workOn } from "../deliver/programmes/work.ts";
import { AircheckError } from "../base/errors.ts";
import { deliveryContext } from "../station/delivery_context.ts";
import { parseDate } from "../time/parse.ts";
import { interruptSignal } from "./interrupt.ts";
import { type CommonOptions, openStation } from "./open_station.ts";
import { showProgress } from "./progress.ts";

interface MergeOptions extends CommonOptions {
  readonly from?: string;
  readonly to?: string;
  readonly programme?: string;
  readonly dismiss?: boolean;
  readonly json?: boolean;
}

/** The ids of the entries to work on. */
function choose(context: DeliveryContext, ledger: Ledger, { from, to, programme }: MergeOptions): number[] {
  if (from === undefined && (to ?? programme) !== undefined) {
    throw new AircheckError("invalid", "--to and --programme need --from");
  }
  if (from !== undefined) {
    return askRedo(context, ledger, { from: parseDate(from), to: parseDate(to ?? from), programme });
  }
  ledger.catchUp(context, context.clock.nowMs());
  if (context.merge.paused) console.error("The schedule is paused (merge.paused).");
  return openEntries(context, ledger).filter(({ state }) => !context.merge.paused || state === "asked")
    .map(({ id }) => id);
}

async function merge(options: MergeOptions): Promise<void> {
  const context = deliveryContext(await openStation(options));
  const ledger = new Ledger(context.database);
  if (options.dismiss) console.error(`Gave up on ${ledger.dismissFailures()} programmes that had failed.`);
  const ids = choose(context, ledger, options);
  const signal = interruptSignal();
  const entries: LedgerRow[] = [];
  {
    using progress = await showProgress("Programmes");
    for (const [index, id] of ids.entries()) {
      // A server that runs beside this may get to a redo first.
      const entry = await workOn(context, ledger, id, signal) ?? (options.from ? ledger.get(id) : undefined);
      if (entry) entries.push(entry);
      progress.update(index + 1, ids.length);
    }
  }
  if (!options.from) await expireProgrammes(context, ledger);
  const made = entries.filter(({ state }) => state === "done" || state === "gap");
  if (options.json) {
    console.log(
      JSON.stringify(
        { runs: entries.map((entry) => formatEntry(entry, context.calendar.timeZone)) },
        null,
        2,
      ),
    );
  } else for (const { path, job } of made) console.log(path ?? job);
  if (entries.length === 0) {
    console.error(
      options.from ? "No programme has ended on those days." : "Nothing is due. --from makes past days.",
    );
  }
  if (made.length < entries.length) {
    throw new AircheckError(
      "failed",
      `${entries.length - made.length} of ${entries.length} programmes were not made`,
    );
  }
}

/** `merge`: makes the programmes that are due, or those of past days again. */
export function define(command: Command): void {
  command.option(
    "--from <date>",
    "make the programmes of this broadcast day again (default: only what is due)",
  )
    .option("--to <date>", "the last day to make again (default: --from)")
    .option("--programme <name>", "only the programmes with this first field")
    .option("--dismiss", "before the run, dismiss the programmes that have failed")
    .option("--json", "print each run and its outcome as JSON")
    .action(merge);
}
