// Which recording is heard when, by the clock.
import { type Catalog, countBefore } from "../archive/catalog.ts";
import type { Inspection } from "../archive/inspector.ts";
import type { Recording } from "../archive/recording.ts";
import { EPSILON_MS, HOUR_MS, SECOND_MS, type Span, subtractSpans } from "../time/span.ts";
import { type Fault, faultOfFile, lostSpans, outageFaults } from "./faults.ts";
import { type Doubt, doubtsOf, joinAlike, overlapsOf } from "./overlaps.ts";
import { hasStanding, type Rank, rankRecordings } from "./ranking.ts";

/** A span in which one recording is the one heard. */
export interface Stretch extends Span {
  readonly recording: Recording;
  /** The recording whose end leads straight into this one's start, if the stretch begins there. */
  readonly previous?: Recording;
  /** The stretch ends with its recording, and the next is butt-joined to it although their times differ a little. */
  readonly isJoinedToNext: boolean;
}

/** All that is known of a span. None of it is cut to the span. */
export interface Survey {
  readonly stretches: Stretch[];
  readonly doubts: readonly Doubt[];
  /** Faults count only where no stretch has audio. */
  readonly faults: readonly Fault[];
}

/** Other programs' files are butt-joined if the gap or overlap between them is less than this. */
export const JOIN_MS = SECOND_MS;

// A gap may be covered by a long recording that began before some shorter ones. The search for it ends here.
const LOOK_BACK_MS = 25 * HOUR_MS;
const LOOK_BACK_FILES = 64;

function areJoined(a: Recording, b: Recording): boolean {
  return !a.isExact && !b.isExact && Math.abs(a.endMs - b.startMs) < JOIN_MS;
}

/** In order of start. Of copies with one start, the longest stays, or else the one in the earlier folder. */
function inOrder(recordings: readonly Recording[]): Recording[] {
  return recordings.toSorted((a, b) => a.startMs - b.startMs || b.endMs - a.endMs)
    .filter((recording, index, all) => index === 0 || recording.startMs !== all[index - 1].startMs);
}

/** Where recordings overlap, the one that starts later is heard until it ends. */
function overlay(recordings: readonly Recording[]): Stretch[] {
  const stretches: Stretch[] = [];
  const playing: { recording: Recording; endMs: number }[] = [];
  for (const [index, recording] of recordings.entries()) {
    const next = recordings.at(index + 1);
    const isJoined = !!next && areJoined(recording, next);
    playing.push({ recording, endMs: isJoined ? next.startMs : recording.endMs });
    const untilMs = next?.startMs ?? Infinity;
    for (let fromMs = recording.startMs; playing.length > 0 && fromMs < untilMs - EPSILON_MS;) {
      const top = playing.at(-1)!;
      const toMs = Math.min(top.endMs, untilMs);
      if (toMs > fromMs + EPSILON_MS) {
        const isOwnStart = top.recording === recording;
        const last = stretches.at(-1);
        const leadsIn = last && (last.isJoinedToNext || Math.abs(last.recording.endMs - fromMs) < EPSILON_MS);
        const previous = isOwnStart && leadsIn ? last.recording : undefined;
        stretches.push({
          recording: top.recording,
          fromMs,
          toMs,
          previous,
          isJoinedToNext: isOwnStart && isJoined,
        });
        fromMs = toMs;
      }
      if (top.endMs <= untilMs + EPSILON_MS) playing.pop();
    }
  }
  return stretches;
}

/** If a stretch starts at its recording's start, links it to the recording that ends there. */
function withPrevious(stretches: readonly Stretch[]): Stretch[] {
  return stretches.map((stretch, index) => {
    const last = stretches[index - 1]?.recording;
    const leadsIn = stretch.fromMs === stretch.recording.startMs &&
      Math.abs(last?.endMs - stretch.fromMs) < EPSILON_MS;
    return leadsIn ? { ...stretch, previous: last } : stretch;
  });
}

/** A recording is heard only where none of a higher rank is. Within one rank, the later start wins. */
function overlayByRank(ranks: ReadonlyMap<Recording, Rank>): Stretch[] {
  const layers = [...Map.groupBy(ranks.keys(), (recording) => ranks.get(recording)!.order)]
    .sort(([a], [b]) => b - a).map(([, recordings]) => overlay(inOrder(recordings)));
  if (layers.length < 2) return layers[0] ?? [];
  const heard = layers.reduce((above, layer) => [
    ...above,
    ...layer.flatMap((stretch) =>
      subtractSpans(stretch, above).map((part) => ({
        ...part,
        recording: stretch.recording,
        previous: part.fromMs === stretch.fromMs ? stretch.previous : undefined,
        isJoinedToNext: stretch.isJoinedToNext && !above.some(({ fromMs, toMs }) =>
          fromMs <= stretch.toMs + EPSILON_MS && toMs > part.fromMs + EPSILON_MS
        ),
      }))
    ),
  ]);
  return withPrevious(heard.sort((a, b) => a.fromMs - b.fromMs));
}

/** What overlaps hide: at each moment, the recording that comes `candidate`-th. */
function hiddenStretches(ranks: ReadonlyMap<Recording, Rank>, candidate: number): Stretch[] {
  const parts = overlapsOf(ranks).filter(({ recordings }) => recordings.length >= candidate)
    .map(({ recordings, ...span }) => ({
      ...span,
      recording: recordings[candidate - 1],
      isJoinedToNext: false,
    }));
  return withPrevious(joinAlike(parts, (a, b) => a.recording === b.recording));
}

function isCovered(stretches: readonly Stretch[], span: Span): boolean {
  let reachedMs = span.fromMs;
  for (const { fromMs, toMs } of stretches) {
    if (fromMs <= reachedMs + EPSILON_MS) reachedMs = Math.max(reachedMs, toMs);
  }
  return reachedMs >= span.toMs - EPSILON_MS;
}

function withAudio(inspections: readonly Inspection[]): Recording[] {
  return inspections.filter((inspection) => "layout" in inspection);
}

/** Whether a longer recording that began before these could be heard in `span`, or be hidden there. */
function mayLackEarlier(recordings: readonly Recording[], span: Span): boolean {
  const isBrokenOff = (each: Recording, index: number): boolean =>
    each.isExact && Math.abs(recordings[index + 1]?.startMs - each.endMs) > JOIN_MS;
  return recordings.some(hasStanding) || recordings.some(isBrokenOff) ||
    !isCovered(overlay(inOrder(recordings)), span);
}

/** Looks into the files that `span` needs. A `candidate` above 1 asks for audio that overlaps hide. */
export async function surveySpan(catalog: Catalog, span: Span, candidate: number = 1): Promise<Survey> {
  const files = await catalog.files();
  const end = countBefore(files, span.toMs + JOIN_MS);
  // Go back two files: the file that the span starts in, and the file that leads into it.
  let start = countBefore(files, span.fromMs + EPSILON_MS);
  for (let step = 0; step < 2 && start > 0; step++) start = countBefore(files, files[start - 1].namedMs);
  let seen = await catalog.inspections(files.slice(start, end));
  const earliest = Math.max(start - LOOK_BACK_FILES, countBefore(files, span.fromMs - LOOK_BACK_MS));
  if (earliest < start && (candidate > 1 || mayLackEarlier(withAudio(seen), span))) {
    seen = [...await catalog.inspections(files.slice(earliest, start)), ...seen];
    start = earliest;
  }
  const recordings = withAudio(seen);
  const ranks = await rankRecordings(catalog, files, recordings);
  const all = candidate > 1 ? hiddenStretches(ranks, candidate) : overlayByRank(ranks);
  const touches = ({ fromMs, toMs }: Span): boolean =>
    toMs > span.fromMs + EPSILON_MS && fromMs < span.toMs - EPSILON_MS;
  const stretches = all.filter(touches);
  const isPlain = !recordings.some((each) => hasStanding(each) || ranks.get(each)!.isDisproved);
  const faults = [
    ...[...new Set(stretches.map(({ recording }) => recording))].flatMap(lostSpans),
    ...seen.flatMap((each, index) =>
      "layout" in each ? [] : faultOfFile(files, files[start + index], each, recordings.at(0))
    ),
    ...outageFaults(catalog),
  ];
  return {
    stretches,
    doubts: isPlain ? [] : doubtsOf(ranks).filter(touches),
    faults: faults.filter(touches),
  };
}

/** The stretches that touch `span`, in order and not cut to it. */
export async function findStretches(catalog: Catalog, span: Span): Promise<Stretch[]> {
  return (await surveySpan(catalog, span)).stretches;
}
