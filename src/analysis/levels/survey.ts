// Measuring for those who are looking at a waveform. The newest request goes first, and the work stops soon after the
// last of them, so a day of another program's files fills in while it is watched and costs nothing once it is not.
import { RECORD_MS } from "../../audio/levels.ts";
import { messageOf } from "../../base/errors.ts";
import { log } from "../../base/log.ts";
import { MINUTE_MS, SECOND_MS, type Span } from "../../time/span.ts";
import type { HeardLevels } from "./heard_levels.ts";
import type { RecordingLevels, RecordRange } from "./recording_levels.ts";

interface SurveyPart {
  readonly levels: RecordingLevels;
  readonly range: RecordRange;
}

interface Wish {
  readonly blocks: Iterator<SurveyPart, void>;
  /** On the `performance.now()` scale, as are the other times here. */
  readonly expiresAt: number;
  readonly touched: Set<RecordingLevels>;
  readonly working: Set<Promise<void>>;
  readonly end: () => void;
}

const WISH_MS = 4 * SECOND_MS;
const MAX_WISHES = 64;
const LANES = 2;
const BLOCK_RECORDS = 4 * SECOND_MS / RECORD_MS;
/** A wide view first gets this much of each point, which gives its outline in seconds where the whole takes minutes. */
const SKETCH_RECORDS = 5;

const wishes: Wish[] = [];
const failedAt = new WeakMap<RecordingLevels, number>();
let busyLanes = 0;

function hasFailed(levels: RecordingLevels): boolean {
  return performance.now() - (failedAt.get(levels) ?? -Infinity) < MINUTE_MS;
}

function* sketchOf({ levels, ...span }: HeardLevels, stepMs: number): Generator<SurveyPart> {
  const { from, to } = levels.rangeOf(span);
  const step = Math.floor(stepMs / RECORD_MS);
  for (let at = from; at < to; at += step) {
    const range = levels.firstUnmeasured({ from: at, to: Math.min(to, at + SKETCH_RECORDS) });
    if (range) yield { levels, range };
  }
}

function* runsOf({ levels, ...span }: HeardLevels, most?: number): Generator<SurveyPart> {
  const rest = { ...levels.rangeOf(span) };
  for (let range; !hasFailed(levels) && (range = levels.firstUnmeasured(rest, most)); rest.from = range.to) {
    yield { levels, range };
  }
}

function* blocksOf(heard: readonly HeardLevels[], stepMs: number): Generator<SurveyPart, void> {
  if (stepMs > BLOCK_RECORDS * RECORD_MS) { for (const each of heard) yield* sketchOf(each, stepMs); }
  for (const each of heard) yield* runsOf(each, BLOCK_RECORDS);
}

async function measure({ levels, range }: SurveyPart): Promise<void> {
  if (hasFailed(levels)) return;
  try {
    await levels.measure(range);
  } catch (error) {
    if (!hasFailed(levels)) {
      log.warn(`Cannot measure the levels of ${levels.recording.path}: ${messageOf(error)}`);
    }
    failedAt.set(levels, performance.now());
  }
}

async function finish(wish: Wish): Promise<void> {
  wishes.splice(wishes.indexOf(wish), 1);
  await Promise.all(wish.working);
  for (const levels of wish.touched) await levels.save();
  wish.end();
}

async function runLane(): Promise<void> {
  busyLanes++;
  while (wishes.length > 0) {
    const [oldest, wish] = [wishes[0], wishes.at(-1)!];
    if (oldest.expiresAt < performance.now() || wishes.length > MAX_WISHES) {
      await finish(oldest);
      continue;
    }
    const { value: block } = wish.blocks.next();
    if (!block) {
      await finish(wish);
      continue;
    }
    const work = measure(block);
    wish.touched.add(block.levels);
    wish.working.add(work);
    await work;
    wish.working.delete(work);
  }
  busyLanes--;
}

/** The spans of `heard` that are still to be measured. A recording that cannot be read is not among them. */
export function unmeasuredSpans(heard: readonly HeardLevels[]): Span[] {
  return heard.flatMap((each) => Array.from(runsOf(each), ({ levels, range }) => levels.spanOf(range)));
}

/** Measures what `heard` lacks, for a view with `stepMs` to a point. It resolves when that is done or given up. */
export function survey(heard: readonly HeardLevels[], stepMs: number): Promise<void> {
  const { promise, resolve } = Promise.withResolvers<void>();
  const expiresAt = performance.now() + WISH_MS;
  wishes.push({
    blocks: blocksOf(heard, stepMs),
    expiresAt,
    touched: new Set(),
    working: new Set(),
    end: resolve,
  });
  for (let lane = busyLanes; lane < LANES; lane++) runLane();
  return promise;
}
