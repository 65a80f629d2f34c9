import { type Command, Option } from "commander";
import { type DayRange, formatEntry, formatProblem, type LogEntry, type LogProblem } from "../asrun/entry.ts";
import { type ChannelLogs, LogLibrary } from "../asrun/library.ts";
import { formatProofCsv, hearDays, MAX_PROOF_ROWS, prove } from "../asrun/proof.ts";
import { parseDays, parseSearch } from "../asrun/query.ts";
import { openSkim, planSkim, type Skim } from "../asrun/skim.ts";
import { AircheckError } from "../base/errors.ts";
import { statIfExists, writeWhole } from "../files/write_whole.ts";
import { readAnswer } from "../playback/read_answer.ts";
import { defaultProcessing } from "../render/options.ts";
import { printable } from "../base/printable.ts";
import { channelLogs } from "../station/asrun.ts";
import { searchNotes } from "../station/notes.ts";
import type { Station } from "../station/station.ts";
import type { Calendar } from "../time/broadcast_day.ts";
import { formatDuration, formatTimeOfDay } from "../time/format.ts";
import { totalMs } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { wallAt } from "../time/zone.ts";
import { fixTime } from "../time/relative.ts";
import { interruptSignal } from "./interrupt.ts";
import { channelArgument, type CommonOptions, openStation } from "./open_station.ts";
import { findGivenSpots, spotOption } from "./spot_option.ts";

interface LogsOptions extends CommonOptions {
  readonly to?: string;
  readonly search?: string;
  readonly log?: string;
  readonly json?: boolean;
  readonly report?: boolean;
  readonly url?: string;
  readonly spot?: string[];
  readonly explain?: boolean;
  readonly audio?: string;
  readonly force?: boolean;
}

function formatLine({ date, fromMs, toMs, log, text, aired }: LogEntry, { timeZone }: Calendar): string {
  const [from, to] = [fromMs, toMs].map((ms) =>
    ms && formatTimeOfDay(wallAt(ms, timeZone) - Date.parse(date))
  );
  return `${date} ${from ?? "??:??:??"} ${to ?? " ".repeat(8)}  ${printable(log)}  ${
    aired === false ? "[did not air] " : ""
  }${text.replaceAll("\n", " / ")}`;
}

function report(problems: readonly LogProblem[]): void {
  for (const problem of problems) console.error(printable(`${problem.level}: ${formatProblem(problem)}`));
  const errors = problems.filter(({ level }) => level === "error");
  if (errors.length > 0) Deno.exitCode = errors.some(({ needs_setting }) => needs_setting) ? 2 : 1;
}

async function explain(
  library: LogLibrary,
  logs: ChannelLogs,
  days: DayRange,
  options: LogsOptions,
): Promise<void> {
  const { files } = await library.files(logs, days);
  const told = files.filter(({ log, entryCount }) => entryCount > 0 && log === (options.log ?? log))
    .map(({ log, file, entryCount, how }) => ({ log, file, entries: entryCount, ...how }));
  if (options.json) return console.log(JSON.stringify(told, null, 2));
  for (const { log, file, ...facts } of told) {
    console.log(printable(`${log}, ${file}`));
    for (const [key, value] of Object.entries(facts)) console.log(`  ${key.padEnd(12)}${value}`);
  }
}

function ownOrigin({ settings: { server: { host, port, tls } } }: Station): string {
  const name = host === "0.0.0.0" || host === "::"
    ? Deno.hostname()
    : host.includes(":")
    ? `[${host}]`
    : host;
  return `${tls ? "https" : "http"}://${name}:${port}`;
}

async function saveAudio(
  station: Station,
  channel: Channel,
  skim: Skim,
  path: string,
  overwrite?: boolean,
): Promise<void> {
  const container = (["mp3", "wav"] as const).find((one) => path.toLowerCase().endsWith(`.${one}`));
  if (!container) throw new AircheckError("invalid", `${path} must end in .mp3 or .wav`);
  if (!overwrite && await statIfExists(path)) {
    throw new AircheckError("conflict", `${path} already exists: add --force to replace it`);
  }
  const signal = interruptSignal();
  const processing = container === "wav" ? defaultProcessing(station.settings, "wav") : {};
  const answer = await openSkim(channel, skim.spans, { container, processing, signal });
  await writeWhole(path, readAnswer(channel, answer, { signal }), { overwrite, signal });
  for (const warning of skim.warnings) console.error(printable(`error: ${warning}`));
  if (skim.warnings.length > 0) Deno.exitCode = 1;
  if (skim.leftOut > 0) {
    console.error(`Warning: matches left out, as not aired or not recorded: ${skim.leftOut}`);
  }
  if (answer.gaps.length > 0) {
    console.error(`Warning: ${formatDuration(totalMs(answer.gaps))} was not recorded, and is silence`);
  }
  console.log(path);
}

async function printLogs(channelId: string, date: string, options: LogsOptions): Promise<void> {
  const text = options.search === undefined && !options.report ? undefined : parseSearch(options.search);
  const station = await openStation(options);
  const days = parseDays(fixTime(date, station.calendar, station.clock.nowMs()), options.to);
  const channel = channelArgument(station, channelId);
  const logs = channelLogs(station, channel.id);
  const names = logs.logs.map(({ name }) => name);
  if (!names.includes(options.log ?? names[0])) {
    const advice = names.length > 0
      ? `Logs: ${names.join(", ")}`
      : `Add [[channels.${channel.id}.logs]] to the settings`;
    throw new AircheckError(
      "invalid",
      `${channel.id} has no as-run log${options.log ? ` "${options.log}"` : ""}. ${advice}`,
    );
  }
  using library = new LogLibrary();
  if (options.audio) {
    const skim = await planSkim(
      channel,
      { ...days, text, log: options.log },
      (query) => library.find(logs, query),
    );
    return await saveAudio(station, channel, skim, options.audio, options.force);
  }
  const limit = options.report ? MAX_PROOF_ROWS : undefined;
  const found = await library.find(logs, { ...days, text, log: options.log, limit });
  if (options.explain) {
    await explain(library, logs, days, options);
  } else if (options.report) {
    const origin = options.url?.replace(/\/$/, "") ?? ownOrigin(station);
    const hearing = options.spot &&
      await hearDays(channel, days, (span) => findGivenSpots(station, channel, options.spot!, span));
    const rows = await prove(channel, found, {
      origin,
      hearing,
      thresholdDb: station.settings.channels[channel.id].dead_air_db,
    });
    console.log("%s", formatProofCsv(channel, rows, found, hearing).slice(0, -1));
    const leftOut = found.total - rows.filter(({ entry }) => entry).length;
    if (leftOut > 0) console.error(`Matches that did not air, and are left out: ${leftOut}`);
  } else if (options.json) {
    console.log(
      "%s",
      JSON.stringify(found.entries.map((entry) => formatEntry(entry, logs.calendar.timeZone)), null, 2),
    );
  } else if (found.total > 0) {
    console.log("%s", found.entries.map((entry) => formatLine(entry, logs.calendar)).join("\n"));
  } else {
    console.error(
      `No entries ${days.from === days.to ? `on ${days.from}` : `from ${days.from} to ${days.to}`}`,
    );
  }
  // Scripts read the entries, and a note did not air.
  for (const note of text && !options.log ? await searchNotes(station, channel.id, { ...days, text }) : []) {
    console.error("%s", printable(`${note.kind}: ${note.from} to ${note.to}, ${note.by}: ${note.text}`));
  }
  report(found.problems);
}

/** `logs CHANNEL DATE`: prints or searches the as-run logs of some broadcast days. */
export function define(command: Command): void {
  command.argument("<channel>", "the channel's id").argument(
    "<date>",
    "the broadcast day, such as 2015-01-01",
  )
    .option("--to <date>", "the last broadcast day")
    .option("--search <text>", "only entries with all these words, ignoring case, width and kana type")
    .option("--log <name>", "only this log")
    .option("--json", "print JSON")
    .addOption(
      new Option("--report", "print the matches as a proof-of-airing report, in CSV").conflicts([
        "json",
        "explain",
      ]),
    )
    .addOption(spotOption().implies({ report: true }))
    .option("--url <origin>", "the base URL of the report's links (default: this server)")
    .option("--explain", "print how each file was read, instead of its entries")
    .addOption(
      new Option("--audio <file>", "save the entries' audio, one after another, as an .mp3 or .wav file")
        .conflicts(["json", "report", "explain"]),
    )
    .option("--force", "replace the --audio file if it exists")
    .action(printLogs);
}
