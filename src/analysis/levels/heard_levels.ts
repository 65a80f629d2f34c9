// The level records of whichever recording is heard at each moment of a span.
import { LRUCache } from "lru-cache";
import type { Recording } from "../../archive/recording.ts";
import { RECORD_BYTES, RECORD_MS } from "../../audio/levels.ts";
import type { Span } from "../../time/span.ts";
import type { Channel } from "../../timeline/channel.ts";
import { findStretches } from "../../timeline/stretches.ts";
import { RecordingLevels } from "./recording_levels.ts";

/** A span in which one recording is heard, and that recording's levels. */
export interface HeardLevels extends Span {
  readonly levels: RecordingLevels;
}

interface Kept {
  readonly recording: Recording;
  readonly levels: Promise<RecordingLevels>;
}

/** Four days of one channel. */
const MAX_KEPT_BYTES = 25_000_000;
/** Beside its records, an entry keeps 2 kB alive, and the heap grows by about twice what it keeps. */
const ENTRY_BYTES = 4000;
const PARALLEL_READS = 16;

/** By file. */
const kept = new LRUCache<string, Kept>({ maxSize: MAX_KEPT_BYTES });

function levelsOf(channel: Channel, recording: Recording): Promise<RecordingLevels> {
  const key = JSON.stringify([channel.cacheDir, recording.store.location, recording.path]);
  const known = kept.get(key);
  const isUnchanged = known &&
    (["size", "modifiedMs", "startMs"] as const).every((fact) => known.recording[fact] === recording[fact]);
  const open = (earlier?: RecordingLevels): Promise<RecordingLevels> =>
    RecordingLevels.open(channel, recording, earlier);
  // A failure has been thrown to whoever asked first; the next to ask tries afresh.
  const levels = known
    ? known.levels.then((earlier) => isUnchanged ? earlier : open(earlier), () => open())
    : open();
  const size = ENTRY_BYTES +
    Math.ceil((recording.endMs - recording.startMs) / RECORD_MS) * RECORD_BYTES;
  kept.set(key, { recording, levels }, { size });
  return levels;
}

/** What is known of the levels in `span`, in order and cut to it. Nothing is decoded. */
export async function findHeardLevels(channel: Channel, span: Span): Promise<HeardLevels[]> {
  const stretches = await findStretches(channel.catalog, span);
  const heard: HeardLevels[] = [];
  for (let start = 0; start < stretches.length; start += PARALLEL_READS) {
    const batch = stretches.slice(start, start + PARALLEL_READS).map(async ({ recording, fromMs, toMs }) => ({
      fromMs: Math.max(fromMs, span.fromMs),
      toMs: Math.min(toMs, span.toMs),
      levels: await levelsOf(channel, recording),
    }));
    heard.push(...await Promise.all(batch));
  }
  return heard;
}

/** The parts of `heard` that lie in `span`. */
export function heardWithin(heard: readonly HeardLevels[], span: Span): HeardLevels[] {
  return heard.filter(({ fromMs, toMs }) => fromMs < span.toMs && span.fromMs < toMs).map((each) => ({
    ...each,
    fromMs: Math.max(each.fromMs, span.fromMs),
    toMs: Math.min(each.toMs, span.toMs),
  }));
}
