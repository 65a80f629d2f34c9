import { join } from "node:path";
import type { Command } from "commander";
import { sweepPrints } from "../analysis/prints/cache.ts";
import { AircheckError } from "../base/errors.ts";
import { statIfExists } from "../files/write_whole.ts";
import { type AiringJson, formatFindings, type SpotFindings } from "../spots/findings.ts";
import { SpotLibrary } from "../spots/library.ts";
import { findSpots, spanToSearch } from "../spots/search.ts";
import { readSpotFile, type Spot } from "../spots/spot.ts";
import { formatDuration, formatSpan } from "../time/format.ts";
import { totalMs } from "../time/span.ts";
import { interruptSignal } from "./interrupt.ts";
import { channelArgument, type CommonOptions, openStation } from "./open_station.ts";
import { showProgress } from "./progress.ts";

interface FindOptions extends CommonOptions {
  readonly spot: string[];
  readonly from?: string;
  readonly to?: string;
  readonly json?: boolean;
  readonly full?: boolean;
}

const MAX_WARNINGS = 20;

async function spotArgument(text: string, library: SpotLibrary | undefined): Promise<Spot> {
  // A saved spot's name need not be a possible file name.
  if ((await statIfExists(text).catch(() => undefined))?.isFile) return await readSpotFile(text);
  if (library?.has(text)) return library.load(text);
  throw new AircheckError(
    "invalid",
    `"${text}" is neither a file nor a saved spot: see \`aircheck spot list\``,
  );
}

function lineOf({ spot, from, to, verdict, speed, also, part, rest_unsearched }: AiringJson): string {
  const notes = [
    part && `${part.from} s to ${part.to} s of it`,
    rest_unsearched && "the rest could not be searched",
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
  try {
    const channel = channelArgument(station, id);
    const { timeZone } = channel.calendar;
    const hasDatabase = await statIfExists(join(station.settings.state_dir, "aircheck.db"));
    const library = hasDatabase && new SpotLibrary(station.database);
    const spots: Spot[] = [];
    for (const text of options.spot) spots.push(await spotArgument(text, library));
    const span = await spanToSearch(channel, options.from, options.to);
    let findings: SpotFindings;
    {
      using progress = await showProgress("Searching");
      const onProgress = (share: number): void => progress.update(share * 1000, 1000);
      findings = await findSpots(channel, spots, span, { library, signal: interruptSignal(), onProgress });
    }
    const json = formatFindings(findings, timeZone);
    if (options.json || options.full) {
      console.log(JSON.stringify(options.full ? json : json.airings, null, 2));
    } else {
      const searched = formatDuration(totalMs([findings]) - totalMs(findings.unsearched));
      const count = `${json.airings.length} ${json.airings.length === 1 ? "airing" : "airings"}`;
      const others = json.other_cuts.length > 0 ? `, and ${json.other_cuts.length} of other saved cuts` : "";
      console.log([...json.airings.map(lineOf), `${count} in ${searched} of audio${others}`].join("\n"));
    }
    if (!options.full) warnOfUnsearched(findings, timeZone);
    if (findings.unsearched.some(({ reason }) => reason === "unreadable")) Deno.exitCode = 1;
    await sweepPrints(channel);
  } finally {
    station.close();
  }
}

/** `find`: prints every airing of some spots. */
export function define(command: Command): void {
  command.argument("<channel>", "the channel's id")
    .requiredOption(
      "--spot <file or name>",
      "an audio file, or a saved spot; give it again for each spot",
      (text: string, earlier: string[] = []) => [...earlier, text],
    )
    .option("--from <time>", "where to start; a date alone is that broadcast day (default: the first audio)")
    .option("--to <time>", "where to end (default: the last audio)")
    .option("--json", "print the airings as JSON")
    .option("--full", "print JSON as the API does, which also lists what could not be searched")
    .action(run);
}
