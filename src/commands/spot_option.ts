import { join } from "node:path";
import { Option } from "commander";
import { AircheckError } from "../base/errors.ts";
import { statIfExists } from "../files/write_whole.ts";
import type { SpotFindings } from "../spots/findings.ts";
import { SpotLibrary } from "../spots/library.ts";
import { findSpots } from "../spots/search.ts";
import { readSpotFile, type Spot } from "../spots/spot.ts";
import type { Station } from "../station/station.ts";
import type { Span } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { interruptSignal } from "./interrupt.ts";
import { showProgress } from "./progress.ts";

/** `--spot`, which may be given several times. */
export function spotOption(): Option {
  return new Option(
    "--spot <file or name>",
    "an audio file or a saved spot, to find by its sound; once for each",
  )
    .argParser((text: string, earlier: string[] = []) => [...earlier, text]);
}

async function spotOf(text: string, library: SpotLibrary | undefined): Promise<Spot> {
  // A saved spot's name need not be a possible file name.
  if ((await statIfExists(text).catch(() => undefined))?.isFile) return await readSpotFile(text);
  if (library?.has(text)) return library.load(text);
  throw new AircheckError(
    "invalid",
    `"${text}" is neither a file nor a saved spot: see \`aircheck spot list\``,
  );
}

/** Searches for the spots that `--spot` gave, with a progress bar. Ctrl-C stops it, and keeps the prints made so far. */
export async function findGivenSpots(
  station: Station,
  channel: Channel,
  given: readonly string[],
  span: Span,
): Promise<SpotFindings> {
  try {
    const hasDatabase = await statIfExists(join(station.settings.state_dir, "aircheck.db"));
    const library = hasDatabase && new SpotLibrary(station.database);
    const spots: Spot[] = [];
    for (const text of given) spots.push(await spotOf(text, library));
    using progress = await showProgress("Searching");
    const onProgress = (share: number): void => progress.update(share * 1000, 1000);
    return await findSpots(channel, spots, span, { library, signal: interruptSignal(), onProgress });
  } finally {
    station.close();
  }
}
