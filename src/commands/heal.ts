import type { Command } from "commander";
import { AircheckError } from "../base/errors.ts";
import { log } from "../base/log.ts";
import type { FillReport } from "../replicate/fill/fill_gaps.ts";
import { heal } from "../replicate/heal.ts";
import { presentMs } from "../replicate/target.ts";
import { location } from "../schema/fields.ts";
import { validate } from "../schema/validate.ts";
import { healingOf } from "../station/replicas.ts";
import { daySpan } from "../time/broadcast_day.ts";
import { formatDuration, formatSpan } from "../time/format.ts";
import { parseDate } from "../time/parse.ts";
import { DAY_MS, type Span, totalMs } from "../time/span.ts";
import { interruptSignal } from "./interrupt.ts";
import { channelArgument, type CommonOptions, openStation } from "./open_station.ts";
import { showProgress } from "./progress.ts";

interface HealCommandOptions extends CommonOptions {
  readonly from?: string;
  readonly to?: string;
  readonly donor: string[];
  readonly dryRun?: boolean;
  readonly json?: boolean;
}

const MAX_DAYS = 3660;

function print(
  { filled, missing, failures, damage }: FillReport,
  timeZone: string,
  options: HealCommandOptions,
): void {
  const patches = filled.map((each) => ({
    ...formatSpan(each, timeZone),
    file: each.name || null,
    source: each.source,
  }));
  if (options.json) {
    const gaps = missing.map((gap) => formatSpan(gap, timeZone));
    return console.log(JSON.stringify({ filled: patches, gaps, errors: [...failures, ...damage] }));
  }
  for (const { from, to, file, source } of patches) {
    console.log(`${from}  ${to}  ${file ?? "-"}  from ${source}`);
  }
  const [done, left] = [filled, missing].map((spans: Span[]) => formatDuration(totalMs(spans)));
  console.log(`${options.dryRun ? "Would fill" : "Filled"} ${done}; no donor gave the other ${left} of gaps`);
}

async function healChannel(id: string, options: HealCommandOptions): Promise<void> {
  const station = await openStation(options);
  const { calendar, hasSource } = channelArgument(station, id);
  if (!hasSource) throw new AircheckError("invalid", `${id} has no source, so it is read-only`);
  const given = options.donor.map((donor) => validate(location(Deno.cwd()), donor, "--donor"));
  const { target, donors, days, lateMs } = healingOf(station, id, given.length > 0 ? given : undefined);
  if (donors.length === 0) {
    throw new AircheckError("invalid", `Set channels.${id}.heal_from, or give --donor`);
  }
  const toMs = options.to ? daySpan(parseDate(options.to), calendar).toMs : presentMs(target);
  const fromMs = options.from ? daySpan(parseDate(options.from), calendar).fromMs : toMs - days * DAY_MS;
  if (fromMs >= toMs) {
    throw new AircheckError("invalid", `--from ${options.from} is after ${options.to ?? "today"}`);
  }
  if (toMs - fromMs > MAX_DAYS * DAY_MS) {
    throw new AircheckError("invalid", `Heal ${MAX_DAYS} days at most at a time`);
  }
  const bar = await showProgress(`Healing ${id}`);
  const how = { lateMs, dryRun: options.dryRun, signal: interruptSignal(), onProgress: bar.update };
  const report = await heal(target, donors, { fromMs, toMs }, how).finally(() => bar[Symbol.dispose]());
  print(report, calendar.timeZone, options);
  const errors = [...report.failures, ...report.damage];
  for (const error of errors) log.error(error);
  if (errors.length > 0) Deno.exitCode = 1;
}

/** `heal CHANNEL`: fills the channel's gaps from other recorders. */
export function define(command: Command): void {
  command.argument("<channel>", "the channel's id")
    .option("--from <date>", "the first broadcast day (default: heal_days before the end)")
    .option("--to <date>", "the last broadcast day (default: up to now)")
    .option(
      "--donor <location>",
      "take audio from this location instead of heal_from (repeatable)",
      (each, all: string[]) => [...all, each],
      [],
    )
    .option("--dry-run", "list what would be filled, and write nothing")
    .option("--json", "print JSON")
    .action(healChannel);
}
