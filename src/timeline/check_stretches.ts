// Response headers are sent before the audio, so the faults that they report must be found by reading ahead.
import { isDecoded } from "../archive/decoded/layout.ts";
import type { Recording } from "../archive/recording.ts";
import { type ByteRange, findDamage, isPredicted, mergeRanges } from "../audio/mpeg/damage.ts";
import { SECOND_MS, type Span } from "../time/span.ts";
import { openRecording } from "./recording_reader.ts";
import type { Stretch } from "./stretches.ts";

/** A clip of up to this much is read through: about 8 minutes at 128 kbit/s, or 2 from a peer or a bucket. */
const MAX_BYTES = 8_000_000;
const REMOTE_COST = 4;
/** The limit for local files if the clip will be read whole anyway: an hour at any bitrate, or 2.5 at 128 kbit/s. */
const MAX_WHOLE_BYTES = 150_000_000;
/** For a longer clip, one byte is read from each of at most this many remote recordings. */
const MAX_PROBES = 48;
/** A checked range is trusted for this long. If it fails meanwhile, the answer that reads it reports the fault. */
const TRUST_MS = 60 * SECOND_MS;

const checked = new WeakMap<Recording, { readonly sinceMs: number; ranges: ByteRange[] }>();

/** The approximate byte range that holds a stretch's part of `span`. */
function rangeOf({ recording: { startMs, endMs, size }, ...stretch }: Stretch, span: Span): ByteRange {
  const byteAt = (timeMs: number): number =>
    Math.round(size * Math.max(0, Math.min(1, (timeMs - startMs) / (endMs - startMs))));
  return {
    from: byteAt(Math.max(stretch.fromMs, span.fromMs) - SECOND_MS),
    to: byteAt(Math.min(stretch.toMs, span.toMs) + SECOND_MS),
  };
}

async function isSound(recording: Recording, range: ByteRange): Promise<boolean> {
  let known = checked.get(recording);
  if (!known || performance.now() - known.sinceMs > TRUST_MS) {
    checked.set(recording, known = { sinceMs: performance.now(), ranges: [] });
  }
  if (known.ranges.some(({ from, to }) => from <= range.from && range.to <= to)) return true;
  using file = openRecording(recording);
  try {
    const isProbe = range.to - range.from <= 1 || !recording.layout.runs.some(isPredicted);
    if (isProbe) await file.read(Math.min(range.from, recording.size - 1), 1);
    const damage = isProbe ? [] : await findDamage(recording.layout, file.read, range);
    if (damage.length === 0) known.ranges = mergeRanges([...known.ranges, range]);
    else await recording.report?.({ damage });
    return damage.length === 0;
  } catch {
    // The reader has reported the error, so the next inspection of the recording gives the reason.
    return false;
  }
}

/** Reads the audio of `span`, within the limits above. False if it found a fault, which the catalog then knows. */
export async function checkStretches(
  stretches: readonly Stretch[],
  span: Span,
  isFetchedWhole = false,
): Promise<boolean> {
  // Only predicted frames can hide damage. A read of any other local file tells nothing, and may need a decoder.
  const parts = stretches.filter(({ recording: { layout, store } }) =>
    layout.runs.some(isPredicted) || (!store.folder && !isDecoded(layout))
  ).map((stretch) => ({ recording: stretch.recording, ...rangeOf(stretch, span) }));
  const cost = parts.reduce(
    (sum, { recording, from, to }) => sum + (to - from) * (recording.store.folder ? 1 : REMOTE_COST),
    0,
  );
  const { local = [], remote = [] } = Object.groupBy(
    parts,
    ({ recording }) => recording.store.folder ? "local" : "remote",
  );
  const readsLocal = isFetchedWhole &&
    local.reduce((sum, { from, to }) => sum + to - from, 0) <= MAX_WHOLE_BYTES;
  const affordable = cost <= MAX_BYTES ? parts : [
    ...readsLocal ? local : [],
    ...remote.slice(0, MAX_PROBES).map((part) => ({ ...part, to: part.from + 1 })),
  ];
  let isAllSound = true;
  for (let start = 0; start < affordable.length; start += MAX_PROBES) {
    const batch = affordable.slice(start, start + MAX_PROBES);
    const results = await Promise.all(batch.map(({ recording, ...range }) => isSound(recording, range)));
    isAllSound &&= results.every(Boolean);
  }
  return isAllSound;
}
