// A span of a channel as one run of prints, laid out as the span plays.
import pLimit from "p-limit";
import type { Recording } from "../../archive/recording.ts";
import { freeArrays } from "../../audio/dsp/planes.ts";
import { timeRuns } from "../../audio/layout.ts";
import { WORD_MS } from "../../audio/prints/prints.ts";
import { messageOf } from "../../base/errors.ts";
import { EPSILON_MS, type Span } from "../../time/span.ts";
import type { Channel } from "../../timeline/channel.ts";
import type { Stretch } from "../../timeline/stretches.ts";
import type { Part, Prints } from "./align.ts";
import { LANES, RecordingPrints } from "./recording_prints.ts";

/** A span whose audio could not be read, and why. */
export interface Failure extends Span {
  readonly reason: string;
}

/** The prints of a span. They are blank where nothing is recorded. */
export interface Tape extends Prints {
  readonly failures: readonly Failure[];
  /** The clock time of a place among the words. */
  timeAt(place: number): number;
}

/** How prints that are not in the cache are made. */
export interface TapeOptions {
  readonly signal?: AbortSignal;
  /** How many blocks to make at once, if fewer than the machine allows. */
  readonly lanes?: number;
  /** Told how far the work has come. The next block waits for what it returns. */
  onProgress?(reachedMs: number): void | Promise<void>;
}

/** So many cache files are read at once. */
const READ_AHEAD = 4;
/** The audio between two joins is aligned by itself, and less than a second of it would fit somewhere by chance. */
const FEWEST_JOINED_WORDS = 32;

/** Makes and caches what `prints` lacks of a span. It returns the parts that could not be read. */
export async function completePrints(
  prints: RecordingPrints,
  span: Span,
  options: TapeOptions,
): Promise<Failure[]> {
  const failures: Failure[] = [];
  try {
    await pLimit(options.lanes ?? LANES).map(prints.lackingIn(span), async (block) => {
      if (options.signal?.aborted) return;
      // A share that has gone would otherwise be waited for once for every block.
      const reason = failures.length >= 3 ? failures[0].reason : await prints.make(block).catch(messageOf);
      if (reason) failures.push({ ...prints.spanOf(block), reason });
      else await options.onProgress?.(prints.spanOf(block).toMs);
    });
  } finally {
    await prints.save();
  }
  options.signal?.throwIfAborted();
  return failures;
}

/** Whether our own encoder went straight on from one recording to the next, so that the audio cannot have moved. */
function isSeamless(a: Recording, b: Recording): boolean {
  const [last, first] = [a.layout.runs.at(-1)!.format, b.layout.runs[0].format];
  return [a, b].every(({ isExact, layout }) => isExact && !layout.mark?.copied) &&
    Math.abs(a.endMs - b.startMs) < EPSILON_MS && last.codec === first.codec &&
    last.sampleRate === first.sampleRate;
}

/** The times inside a recording at which its format changes, or its frames go on after a tag or damage. */
function innerJoinsOf({ layout, startMs }: Recording): number[] {
  return timeRuns(layout).slice(1).map(({ originMs }) => startMs + originMs);
}

/** The prints of `span`, from the stretches that touch it. */
export async function readTape(
  channel: Channel,
  stretches: readonly Stretch[],
  span: Span,
  options: TapeOptions = {},
): Promise<Tape> {
  // A file that is butt-joined to the next plays to its end, even where that is past the next one's start.
  const parts = stretches.map(({ recording, fromMs, toMs, isJoinedToNext }) => ({
    fromMs: Math.max(fromMs, span.fromMs),
    toMs: Math.min(isJoinedToNext ? recording.endMs : toMs, span.toMs),
  }));
  const overrunMs = stretches.reduce(
    (sum, { toMs }, index) => sum + Math.max(0, parts[index].toMs - toMs),
    0,
  );
  const words = new Int32Array(Math.ceil((span.toMs - span.fromMs + overrunMs) / WORD_MS) + 2 * parts.length);
  const anchors: { place: number; timeMs: number }[] = [];
  const [joins, failures]: [number[], Failure[]] = [[], []];
  const copied: Part[] = [];
  const opened: Promise<RecordingPrints | string>[] = [];
  const addJoin = (place: number): void => {
    if (place >= (joins.at(-1) ?? -Infinity) + FEWEST_JOINED_WORDS) joins.push(place);
  };
  let end = 0;
  for (const [index, part] of parts.entries()) {
    for (const { recording } of stretches.slice(index + opened.length, index + READ_AHEAD)) {
      opened.push(RecordingPrints.open(channel, recording).catch(messageOf));
    }
    const prints = await opened.shift()!;
    if (typeof prints === "string") {
      failures.push({ ...part, reason: prints });
      continue;
    }
    failures.push(...await completePrints(prints, part, options));
    const from = prints.wordAt(part.fromMs);
    const timeMs = prints.startMs + from * WORD_MS;
    const last = anchors.at(-1) ?? { place: 0, timeMs: span.fromMs };
    const byClock = last.place + Math.round((timeMs - last.timeMs) / WORD_MS);
    const isJoined = index > 0 && stretches[index - 1].isJoinedToNext &&
      failures.at(-1)?.toMs !== parts[index - 1].toMs;
    const place = isJoined ? end : Math.max(end, byClock);
    const { recording } = stretches[index];
    if (index > 0 && !isSeamless(stretches[index - 1].recording, recording)) addJoin(place);
    for (const joinMs of innerJoinsOf(recording)) {
      if (part.fromMs < joinMs && joinMs < part.toMs) addJoin(place + prints.wordAt(joinMs) - from);
    }
    anchors.push({ place, timeMs });
    const own = prints.words.subarray(from, Math.min(prints.wordAt(part.toMs), from + words.length - place));
    words.set(own, place);
    end = place + own.length;
    if (recording.layout.mark?.copied) copied.push({ from: place, to: end });
    freeArrays([prints.words]);
  }
  return {
    words,
    joins,
    copied,
    failures,
    timeAt(place: number): number {
      const anchor = anchors.findLast((each) => each.place <= place) ?? anchors[0];
      return anchor.timeMs + (place - anchor.place) * WORD_MS;
    },
  };
}
