// Time that has no audio to play, although something was recorded or may have been.
import { type Catalog, countBefore } from "../archive/catalog.ts";
import type { IgnoredFile, Recording, RecordingFile } from "../archive/recording.ts";
import { timeRuns } from "../audio/layout.ts";
import { samplesPerFrame } from "../audio/mpeg/frame.ts";
import { DAY_MS, SECOND_MS, type Span } from "../time/span.ts";

/** A span that is damaged, or that cannot be read now. */
export interface Fault extends Span {
  readonly kind: "damaged" | "unreadable";
  /** The file or store, and what is wrong with it. */
  readonly reason: string;
}

/** The lowest bitrate at which stations log. It bounds how long a file of a given size can play. */
const MIN_BYTES_PER_MS = 2;
/** 128 kbit/s. Assumed for a damaged file when no neighbour gives a bitrate. */
const USUAL_BYTES_PER_MS = 16;

/** The spans of a recording whose frames are lost. */
export function lostSpans({ layout, startMs, store, path }: Recording): Fault[] {
  if (!layout.runs.some((run) => run.kind === "mpeg" && run.lostFrames)) return [];
  return timeRuns(layout).flatMap(({ run, originMs, fromSample }): Fault[] => {
    if (run.kind !== "mpeg" || !run.lostFrames) return [];
    const sampleMs = 1000 / run.format.sampleRate;
    const toMs = startMs + originMs + fromSample * sampleMs;
    const fromMs = toMs - run.lostFrames * samplesPerFrame(run.format) * sampleMs;
    return [{ kind: "damaged", fromMs, toMs, reason: `${store.location}/${path} has lost frames` }];
  });
}

/** The time that a faulty file may cover: from the time in its name to the next file's, limited by its size. */
export function faultOfFile(
  files: readonly RecordingFile[],
  { namedMs }: RecordingFile,
  { store, path, reason, fault, size }: IgnoredFile,
  neighbour?: Recording,
): Fault[] {
  if (!fault) return [];
  const likelyBytesPerMs = neighbour
    ? neighbour.size / (neighbour.endMs - neighbour.startMs)
    : USUAL_BYTES_PER_MS;
  const bytesPerMs = fault === "damaged" ? likelyBytesPerMs : MIN_BYTES_PER_MS;
  // A short file in another folder, such as a patch, does not tell where this one ends.
  let next = countBefore(files, namedMs + 1);
  while (files[next]?.namedMs < namedMs + DAY_MS && files[next].store !== store) next++;
  // A name has whole seconds, so the audio may start up to a second later.
  const untilMs = (files.at(next)?.namedMs ?? Infinity) + SECOND_MS;
  const toMs = Math.min(untilMs, namedMs + Math.min(DAY_MS, (size ?? Infinity) / bytesPerMs));
  const where = `${store.location}/${path}`;
  return [{
    kind: fault,
    fromMs: namedMs,
    toMs,
    reason: reason.includes(where) ? reason : `${where}: ${reason}`,
  }];
}

/** The spans that may have audio in stores that cannot be listed. */
export function outageFaults(catalog: Catalog): Fault[] {
  return catalog.outages().map(({ fromMs, toMs, store: { location }, reason }) => (
    {
      kind: "unreadable",
      fromMs,
      toMs,
      reason: reason.includes(location) ? reason : `${location}: ${reason}`,
    }
  ));
}

/** A fault that a query has found. */
export interface MetFault extends Fault {
  /** On the `performance.now()` scale. */
  readonly metAtMs: number;
}

const MAX_MET = 20;
const met = new WeakMap<Catalog, Map<string, MetFault>>();

/** The last few faults that queries of a catalog have found, keyed by reason. They raise an alarm. */
export function metFaults(catalog: Catalog): Map<string, MetFault> {
  return met.getOrInsertComputed(catalog, () => new Map());
}

/** Adds to `metFaults`. */
export function noteMet(catalog: Catalog, faults: readonly Fault[]): void {
  for (const fault of faults.slice(0, MAX_MET)) {
    const known = metFaults(catalog);
    known.delete(fault.reason);
    known.set(fault.reason, { ...fault, metAtMs: performance.now() });
    if (known.size > 2 * MAX_MET) known.delete(known.keys().next().value!);
  }
}
