import type { Command } from "commander";
import { sweepPrints } from "../analysis/prints/cache.ts";
import { type AiringJson, formatFindings, type SpotFindings } from "../spots/findings.ts";
import { spanToSearch } from "../spots/search.ts";
import { formatDuration, formatSpan } from "../time/format.ts";
import { SECOND_MS, totalMs } from "../time/span.ts";
import { channelArgument, type CommonOptions, openStation } from "./open_station.ts";
import { findGivenSpots, spotOption } from "./spot_option.ts";

interface FindOptions extends CommonOptions {
  readonly spot: string[];
  readonly from?: string;
  readonly to?: string;
  readonly json?: boolean;
  readonly full?: boolean;
}

const MAX_WARNINGS = 20;

function lineOf(airing: AiringJson): string {
  const { spot, from, to, verdict, speed, also, part, rest_unsearched, doubtful } = airing;
  const notes = [
    part && `${part.from} s to ${part.to} s of it`,
    rest_unsearched && "the rest could not be searched",
    doubtful && "its time is in doubt",
    speed !== 1 && `speed ${speed}`,
    also.length > 0 && `or ${also.join(", ")}`,
  ].filter(Boolean);
  return `${from}  ${to}  ${verdict.padEnd(11)}  ${spot}${notes.length > 0 ? `  (${notes.join("; ")})` : ""}`;
}

function warnOfUnsearched({ unsearched }: SpotFindings, timeZone: string): void {
  for (const { reason, detail, ...span } of unsearched.slice(0, MAX_WARNINGS)) {
    const { from, to } = formatSpan(span, timeZone);
    console.error(
      `Not searched: ${from} to ${to}, ${reason.replace("-", " ")}${detail ? `: ${detail}` : ""}`,
    );
  }
  if (unsearched.length > MAX_WARNINGS) {
    console.error(`Not searched: ${unsearched.length - MAX_WARNINGS} more spans, which --full lists`);
  }
}

async function run(id: string, options: FindOptions): Promise<void> {
  const station = await openStation(options);
  const channel = channelArgument(station, id);
  const { timeZone } = channel.calendar;
  const span = await spanToSearch(channel, options.from, options.to);
  const findings = await findGivenSpots(station, channel, options.spot, span);
  const json = formatFindings(findings, timeZone);
  if (options.json || options.full) {
    console.log("%s", JSON.stringify(options.full ? json : json.airings, null, 2));
  } else {
    const seconds = Math.round((totalMs([findings]) - totalMs(findings.unsearched)) / SECOND_MS);
    const count = `${json.airings.length} ${json.airings.length === 1 ? "airing" : "airings"}`;
    const others = json.other_cuts.length > 0 ? `, and ${json.other_cuts.length} of other saved cuts` : "";
    const summary = `${count} in ${formatDuration(seconds * SECOND_MS)} of audio${others}`;
    console.log("%s", [...json.airings.map(lineOf), summary].join("\n"));
  }
  if (!options.full) warnOfUnsearched(findings, timeZone);
  if (findings.unsearched.some(({ reason }) => reason === "unreadable")) Deno.exitCode = 1;
  await sweepPrints(channel);
}

/** `find`: prints every airing of some spots. */
export function define(command: Command): void {
  command.argument("<channel>", "the channel's id")
    .addOption(spotOption().makeOptionMandatory())
    .option("--from <time>", "where to start; a date alone is that broadcast day (default: the first audio)")
    .option("--to <time>", "where to end (default: the last audio)")
    .option("--json", "print the airings as JSON")
    .option("--full", "print JSON as the API does, which also lists what could not be searched")
    .action(run);
}
