import { countBefore } from "../../archive/catalog.ts";
import type { Recording } from "../../archive/recording.ts";
import { overlapOf, SECOND_MS, type Span } from "../../time/span.ts";
import { findStretches, JOIN_MS } from "../../timeline/stretches.ts";
import type { Donor } from "../donor.ts";
import type { Chooser } from "../fill/choose_audio.ts";
import { type Filled, writePatches } from "../fill/write_patch.ts";
import { MIN_GAP_MS, type Target } from "../target.ts";
import { GrowingCopy } from "./growing_copy.ts";
import type { Journal } from "./journal.ts";

/** Other programs' files often overlap by design, and are still best kept as they are. */
const FOREIGN_OVERLAP_MS = 10 * SECOND_MS;
const FILES_AT_A_TIME = 48;

/** The upstream files that `copyGap` is copying now. */
const underWay = new Set<string>();

function keyOf({ id }: Target, location: string, path: string): string {
  return JSON.stringify([id, location, path]);
}

/** Whether `copyGap` is still writing this copy. The live copy calls it without `lockGaps`, which may be held for hours. */
export function isUnderWay(target: Target, { location, path }: Journal): boolean {
  return underWay.has(keyOf(target, location, path));
}

/** Returns the name of the finished copy. */
async function copyWhole(target: Target, recording: Recording, signal: AbortSignal): Promise<string> {
  const key = keyOf(target, recording.store.location, recording.path);
  underWay.add(key);
  try {
    const copy = await GrowingCopy.start(target, recording, false);
    await copy.complete(recording, signal);
    await copy.seal();
    return copy.journal.name;
  } finally {
    underWay.delete(key);
  }
}

/** Whether a recording lies within `gap`, so that it can be copied as a whole file. */
export function fitsWhole({ startMs, endMs, isExact }: Recording, gap: Span): boolean {
  const slackMs = isExact ? MIN_GAP_MS : FOREIGN_OVERLAP_MS;
  return startMs > gap.fromMs - slackMs && endMs < gap.toMs + slackMs;
}

/** The gap in parts of a few files each, newest first, so that copying a year starts at once and with today. */
async function* partsOf({ catalog }: Donor, gap: Span): AsyncGenerator<Span> {
  const files = await catalog.files();
  let { toMs } = gap;
  for (let index = countBefore(files, toMs) - FILES_AT_A_TIME; index > 0; index -= FILES_AT_A_TIME) {
    if (files[index].namedMs <= gap.fromMs) break;
    const [boundary] = await catalog.recordings([files[index]]);
    if (!boundary || boundary.startMs >= toMs) continue;
    yield { fromMs: boundary.startMs, toMs };
    toMs = boundary.startMs;
  }
  yield { fromMs: gap.fromMs, toMs };
}

/** Copies what an upstream has of a gap: whole files as they are, and patches at the gap's ends. */
export async function* copyGap(
  target: Target,
  donor: Donor,
  gap: Span,
  choose: Chooser,
  signal: AbortSignal,
): AsyncGenerator<Filled> {
  const copied = new Map<string, string>();
  for await (const part of partsOf(donor, gap)) {
    for (const stretch of await findStretches(donor.catalog, part)) {
      const { recording } = stretch;
      const span = overlapOf(stretch, part);
      // Another program's names are accurate to a second, so less than a second of its file is not new audio.
      const leastMs = recording.isExact
        ? MIN_GAP_MS
        : Math.min(JOIN_MS, (recording.endMs - recording.startMs) / 2);
      if (Math.min(span.toMs, recording.endMs) - span.fromMs < leastMs) continue;
      const chosen = await choose(recording, span);
      if (chosen[0] !== span || !fitsWhole(recording, gap)) {
        for (const each of chosen) yield* writePatches(target, recording, each, signal);
        continue;
      }
      if (!copied.has(recording.path)) copied.set(recording.path, await copyWhole(target, recording, signal));
      yield { ...span, name: copied.get(recording.path)!, source: `${donor.location}/${recording.path}` };
    }
  }
}
