// Which recording is heard when, by the clock.
import { type Catalog, countBefore } from "../archive/catalog.ts";
import type { Recording } from "../archive/recording.ts";
import { EPSILON_MS, HOUR_MS, SECOND_MS, type Span } from "../time/span.ts";

/** A span in which one recording is the one heard. */
export interface Stretch extends Span {
  readonly recording: Recording;
  /** The recording whose end leads straight into this one's start, if the stretch begins there. */
  readonly previous?: Recording;
  /** The stretch ends with its recording, and the next is butt-joined to it although their times miss a little. */
  readonly isJoinedToNext: boolean;
}

/** Other programs' files that miss each other by less than this are butt-joined. */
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

/** The later start wins for as long as it lasts. */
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

function isCovered(stretches: readonly Stretch[], span: Span): boolean {
  let reachedMs = span.fromMs;
  for (const { fromMs, toMs } of stretches) {
    if (fromMs <= reachedMs + EPSILON_MS) reachedMs = Math.max(reachedMs, toMs);
  }
  return reachedMs >= span.toMs - EPSILON_MS;
}

/** The stretches that touch `span`, in order and not cut to it. */
export async function findStretches(catalog: Catalog, span: Span): Promise<Stretch[]> {
  const files = await catalog.files();
  const end = countBefore(files, span.toMs + JOIN_MS);
  // Two names back: the file that the span starts in, and the one that leads into it.
  let start = countBefore(files, span.fromMs + EPSILON_MS);
  for (let step = 0; step < 2 && start > 0; step++) start = countBefore(files, files[start - 1].namedMs);
  const recordings = await catalog.recordings(files.slice(start, end));
  let stretches = overlay(inOrder(recordings));
  const earliest = Math.max(start - LOOK_BACK_FILES, countBefore(files, span.fromMs - LOOK_BACK_MS));
  if (earliest < start && !isCovered(stretches, span)) {
    stretches = overlay(inOrder([...await catalog.recordings(files.slice(earliest, start)), ...recordings]));
  }
  return stretches.filter(({ fromMs, toMs }) =>
    toMs > span.fromMs + EPSILON_MS && fromMs < span.toMs - EPSILON_MS
  );
}
