// Every airing of some spots on a channel. It goes half a day at a time, so a year takes no more memory than a day.
import { Matcher } from "../analysis/prints/matcher.ts";
import { MAX_SPEED_CHANGE, patternOf } from "../analysis/prints/pattern.ts";
import { type Claim, settleClaims } from "../analysis/prints/rivals.ts";
import { readTape, type Tape } from "../analysis/prints/tape.ts";
import { countBefore } from "../archive/catalog.ts";
import { freeArrays } from "../audio/dsp/planes.ts";
import { WORD_MS } from "../audio/prints/prints.ts";
import { AircheckError } from "../base/errors.ts";
import { isBareDate, parseEnd, parseTime } from "../time/parse.ts";
import { HOUR_MS, SECOND_MS, type Span } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { findCoverage, findExtent } from "../timeline/coverage.ts";
import { findStretches } from "../timeline/stretches.ts";
import type { Airing, SpotFindings, Unsearched } from "./findings.ts";
import type { SpotLibrary } from "./library.ts";
import type { Spot } from "./spot.ts";
import { SHORTEST_HOLE_MS, tidyUnsearched, unsearchedOf } from "./unsearched.ts";

/** How to search. */
export interface SearchOptions {
  /** Its other cuts of the spots are listened for too, so that their airings are not taken for these. */
  readonly library?: SpotLibrary;
  readonly signal?: AbortSignal;
  /** From 0 to 1. */
  onProgress?(share: number): void;
}

interface Sought {
  readonly name: string;
  readonly matcher: Matcher;
}

/** Each spot is a pass over the archive, and holds a few megabytes. */
export const MAX_SPOTS_AT_ONCE = 20;
const MAX_OTHER_CUTS = 20;
const MAX_AIRINGS = 100_000;
const WINDOW_MS = 12 * HOUR_MS;
/** A start is known to within this, so an airing at the very start of the span is not lost. */
const START_ERROR_MS = 50;

/** The span between two times as a user writes them. Each defaults to that end of the archive. */
export async function spanToSearch(channel: Channel, from?: string, to?: string): Promise<Span> {
  const { catalog, calendar } = channel;
  if (from !== undefined && isBareDate(from)) to ??= from;
  const extent = from === undefined || to === undefined ? await findExtent(catalog) : undefined;
  const fromMs = from === undefined ? extent?.fromMs : parseTime(from, calendar);
  const toMs = to === undefined ? extent?.toMs : parseEnd(to, fromMs ?? 0, calendar);
  if (fromMs === undefined || toMs === undefined || toMs <= fromMs) {
    throw new AircheckError("not-found", `Nothing is recorded of ${channel.id} in that span`);
  }
  return { fromMs, toMs };
}

/** Refuses a list of spots that cannot be searched for together. */
export function checkSpotNames(names: readonly string[]): void {
  if (names.length === 0 || names.length > MAX_SPOTS_AT_ONCE) {
    throw new AircheckError("invalid", `Give from 1 to ${MAX_SPOTS_AT_ONCE} spots to find`);
  }
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice !== undefined) {
    throw new AircheckError(
      "invalid",
      `Two of the spots are called "${twice}": give each once, or rename one`,
    );
  }
}

async function prepare(spots: readonly Spot[], { library, signal }: SearchOptions): Promise<Sought[]> {
  const sought: Sought[] = [];
  const add = async ({ name, audio }: Spot): Promise<void> => {
    signal?.throwIfAborted();
    sought.push({ name, matcher: new Matcher(await patternOf(audio)) });
  };
  for (const spot of spots) await add(spot);
  for (const { name, words } of library?.prints() ?? []) {
    if (spots.some((spot) => spot.name === name) || sought.length >= spots.length + MAX_OTHER_CUTS) continue;
    let [isAlike, isCopy] = [false, false];
    for (const { matcher } of sought.slice(0, spots.length)) {
      const [match] = await matcher.find({ words, joins: [] });
      isAlike ||= !!match;
      isCopy ||= match?.verdict === "complete" && (words.length - (match.to - match.from)) * WORD_MS < 300;
    }
    if (isAlike && !isCopy) await add(library!.load(name));
  }
  return sought;
}

function airingOf(
  [{ spot, match }, ...tied]: Claim<Sought>[],
  tape: Tape,
  unsearched: readonly Span[],
): Airing {
  const { verdict, from, to, alignment: { start, end, speed } } = match;
  const timeAt = (place: number): number => Math.round(tape.timeAt(place));
  // A smaller change cannot be told from none.
  const isChanged = Math.abs(speed - 1) > Math.max(0.002, 1 / (to - from));
  const airing = {
    spot: spot.name,
    fromMs: timeAt(from),
    toMs: timeAt(to),
    verdict,
    speed: isChanged ? Math.round(speed * 1000) / 1000 : 1,
    also: tied.map((claim) => claim.spot.name),
  };
  // A hole in the recording spoils the match just as talk does, and hides whether that part aired.
  const hasHole = unsearched.some(({ fromMs, toMs }) =>
    Math.min(toMs, airing.toMs) - Math.max(fromMs, airing.fromMs) >= SHORTEST_HOLE_MS
  );
  if (verdict === "talked-over" && hasHole) return { ...airing, isRestUnsearched: true };
  if (verdict !== "cut-short") return airing;
  const spotTimeAt = (place: number): number =>
    (place - start) / (end - start) * spot.matcher.pattern.durationMs;
  const isHidden = (edge: number): boolean =>
    unsearched.some(({ fromMs, toMs }) =>
      fromMs - SECOND_MS < timeAt(edge) && timeAt(edge) < toMs + SECOND_MS
    );
  return {
    ...airing,
    part: { fromMs: spotTimeAt(from), toMs: spotTimeAt(to) },
    isRestUnsearched: (from === start || isHidden(from)) && (to === end || isHidden(to)),
  };
}

/** Finds the airings that start in `span`, and makes any prints that are not in the cache. */
export async function findSpots(
  channel: Channel,
  spots: readonly Spot[],
  asked: Span,
  options: SearchOptions = {},
): Promise<SpotFindings> {
  checkSpotNames(spots.map(({ name }) => name));
  const { signal } = options;
  const sought = await prepare(spots, options);
  const longestMs = Math.max(...sought.map(({ matcher }) => matcher.pattern.durationMs));
  const marginMs = longestMs / (1 - MAX_SPEED_CHANGE) + 2 * SECOND_MS;
  // What is still to come is neither searched nor missing.
  const nowMs = channel.clock.nowMs() + channel.catalog.offsetMs;
  const endMs = Math.max(nowMs, asked.toMs > nowMs ? (await findExtent(channel.catalog))?.toMs ?? 0 : 0);
  const span = { fromMs: asked.fromMs, toMs: Math.max(asked.fromMs, Math.min(asked.toMs, endMs)) };
  const onProgress = (reachedMs: number): void =>
    options.onProgress?.(Math.max(0, Math.min(1, (reachedMs - span.fromMs) / (span.toMs - span.fromMs))));
  const airings: Airing[] = [];
  const unsearched: Unsearched[] = [];

  for (let fromMs = span.fromMs, toMs; fromMs < span.toMs; fromMs = toMs) {
    signal?.throwIfAborted();
    toMs = Math.min(span.toMs, fromMs + WINDOW_MS);
    const wide = { fromMs: fromMs - marginMs, toMs: toMs + marginMs };
    const stretches = await findStretches(channel.catalog, wide);
    if (stretches.length === 0) {
      // Years with no recordings are passed in one step.
      const files = await channel.catalog.files();
      const nextMs = files.at(countBefore(files, toMs))?.namedMs ?? Infinity;
      toMs = Math.min(span.toMs, Math.max(toMs, nextMs - WINDOW_MS / 2));
      unsearched.push(...unsearchedOf(await findCoverage(channel.catalog, { fromMs, toMs }), []));
      continue;
    }
    const tape = await readTape(channel, stretches, wide, { signal, onProgress });
    // Asked for afterwards, since decoding may have brought damage to light.
    const coverage = await findCoverage(channel.catalog, wide);
    const holes = unsearchedOf(coverage, tape.failures);
    unsearched.push(...holes);
    const claims: Claim<Sought>[] = [];
    for (const spot of sought) {
      signal?.throwIfAborted();
      for (const match of await spot.matcher.find(tape)) claims.push({ spot, match });
    }
    // An airing near the edge of two windows is seen in both, perhaps a few milliseconds apart.
    const earlier = airings.filter((airing) => airing.fromMs > fromMs - 2 * SECOND_MS);
    for (const tied of settleClaims(tape.words, claims)) {
      const found = airingOf(tied, tape, holes);
      const isDoubtful = coverage.doubtful.some((doubt) =>
        doubt.fromMs < found.toMs && found.fromMs < doubt.toMs
      );
      const airing = isDoubtful ? { ...found, isDoubtful } : found;
      const isKnown = earlier.some((each) =>
        each.spot === airing.spot && Math.abs(each.fromMs - airing.fromMs) < SECOND_MS
      );
      if (!isKnown && airing.fromMs >= fromMs - SECOND_MS && airing.fromMs < toMs + SECOND_MS) {
        airings.push(airing);
      }
    }
    if (airings.length > MAX_AIRINGS) {
      throw new AircheckError("invalid", `There are over ${MAX_AIRINGS} airings: search a shorter span`);
    }
    freeArrays([tape.words]);
    onProgress(toMs);
  }

  const within = airings.filter(({ fromMs }) =>
    fromMs + START_ERROR_MS >= span.fromMs && fromMs + START_ERROR_MS < span.toMs
  );
  const isAsked = (airing: Airing): boolean => spots.some(({ name }) => name === airing.spot);
  return {
    ...span,
    spots: spots.map(({ name }) => name),
    airings: within.filter(isAsked),
    otherCuts: within.filter((airing) => !isAsked(airing)),
    unsearched: tidyUnsearched(unsearched, span),
  };
}
