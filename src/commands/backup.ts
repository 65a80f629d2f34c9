import type { Command } from "commander";
import { AircheckError } from "../base/errors.ts";
import { log } from "../base/log.ts";
import { BackupHistory } from "../replicate/backup/history.ts";
import { BackupJobs } from "../replicate/backup/jobs.ts";
import { historyJson, jobJson, planJson } from "../replicate/backup/json.ts";
import { type BackupPlan, planBackup } from "../replicate/backup/plan.ts";
import { checkPlan, runBackup } from "../replicate/backup/run.ts";
import { destination } from "../replicate/settings.ts";
import { validate } from "../schema/validate.ts";
import { requestOf } from "../station/backups.ts";
import type { Station } from "../station/station.ts";
import { parseDate } from "../time/parse.ts";
import { interruptSignal } from "./interrupt.ts";
import { channelArgument, type CommonOptions, openStation } from "./open_station.ts";
import { showProgress } from "./progress.ts";

interface BackupOptions extends CommonOptions {
  readonly from?: string;
  readonly to?: string;
  readonly dest?: string;
  readonly neighbours?: boolean;
  readonly exclude: string[];
  readonly sizeOnly?: boolean;
  readonly logs?: boolean;
  readonly force?: boolean;
  readonly dryRun?: boolean;
  readonly history?: boolean;
  readonly json?: boolean;
}

function printHistory(station: Station, id: string | undefined, json?: boolean): void {
  const entries = new BackupHistory(station.database).list().filter(({ channel }) => !id || channel === id)
    .map((entry) => historyJson(entry, station.calendar.timeZone));
  if (json) return console.log(JSON.stringify(entries));
  for (const { time, channel, from, to, files, bytes, dest } of entries) {
    console.log(`${time}  ${channel}  ${from} to ${to}  ${files} files  ${bytes} bytes  ${dest}`);
  }
}

function printPlan(plan: BackupPlan, json?: boolean): void {
  if (json) return console.log(JSON.stringify(planJson(plan)));
  for (const { state, name, size } of plan.items) {
    console.log(`${state.padEnd(9)} ${String(size).padStart(11)}  ${name}`);
  }
  for (const warning of plan.warnings) log.warn(warning);
  const free = plan.freeBytes === undefined ? "" : `; ${plan.freeBytes} are free`;
  console.log(`${plan.neededBytes} bytes would be copied to ${plan.request.dest.location}${free}`);
}

async function carryOut(station: Station, plan: BackupPlan, json?: boolean): Promise<void> {
  const { channel: { id }, from, to, dest: { location } } = plan.request;
  const jobs = new BackupJobs(new BackupHistory(station.database), station.clock);
  interruptSignal().addEventListener("abort", () => jobs.stop());
  const job = await jobs.start(
    { channel: id, from, to, dest: location, trigger: "command" },
    async (signal, onProgress) => {
      using bar = await showProgress(`Backing up ${id}`);
      return await runBackup(plan, signal, (progress) => {
        onProgress(progress);
        bar.update(progress.doneBytes, progress.totalBytes);
      });
    },
  );
  const summary = jobJson(job);
  for (const warning of summary.warnings) log.warn(warning);
  for (const problem of summary.problems) log.error(problem);
  if (json) console.log(JSON.stringify(summary));
  else if (job.result) {
    console.log(`${summary.copied} files copied and ${summary.present} already in ${location}`);
  }
  if (job.error) throw job.error;
}

async function backup(id: string | undefined, options: BackupOptions): Promise<void> {
  const station = await openStation(options);
  using stack = new DisposableStack();
  stack.defer(() => station.close());
  if (options.history) return printHistory(station, id, options.json);
  if (!id || !options.from) {
    throw new AircheckError("invalid", "Give a channel and --from DATE, or --history");
  }
  const request = await requestOf(station, {
    ...options,
    channel: channelArgument(station, id).id,
    from: parseDate(options.from),
    to: parseDate(options.to ?? options.from),
    dest: validate(destination(Deno.cwd()).optional(), options.dest, "--dest"),
    compare: options.sizeOnly ? "size" : undefined,
  });
  const plan = await planBackup(request);
  if (!options.dryRun) return await carryOut(station, plan, options.json);
  printPlan(plan, options.json);
  checkPlan(plan);
}

/** `backup CHANNEL --from DATE --to DATE --dest DIR`: copies broadcast days into an archive of their own. */
export function define(command: Command): void {
  command.argument("[channel]", "the channel's id")
    .option("--from <date>", "the first broadcast day")
    .option("--to <date>", "the last broadcast day (default: the first)")
    .option(
      "--dest <location>",
      "a folder or s3://bucket/prefix (default: the channel's folder in backup.dest)",
    )
    .option("--neighbours", "add one more recording on each side")
    .option("--no-neighbours", "add no extra recordings, even if backup.neighbours is on")
    .option(
      "--exclude <name>",
      "leave a file out; * and ? are wildcards (repeatable)",
      (name, all: string[]) => [...all, name],
      [],
    )
    .option("--size-only", "compare copies by size, and do not read them back")
    .option("--logs", "copy the as-run logs, even if backup.logs is off")
    .option("--no-logs", "leave the as-run logs out")
    .option("--force", "if a different file has the same name, move it to .aircheck/replaced/")
    .option("--dry-run", "list what would be copied, and write nothing")
    .option("--history", "list the backups that have succeeded")
    .option("--json", "print JSON")
    .action(backup);
}
