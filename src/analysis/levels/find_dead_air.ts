// Dead air in stored audio, with little decoding: where no levels are known, it listens only now and then.
import { RECORD_MS } from "../../audio/levels.ts";
import { EPSILON_MS, type Span } from "../../time/span.ts";
import type { Channel } from "../../timeline/channel.ts";
import { findHeardLevels, type HeardLevels, heardWithin } from "./heard_levels.ts";
import { quietSpans } from "./quiet_spans.ts";

/** Dead air is audio that stays under `thresholdDb` for at least `afterMs`. */
export interface QuietRule {
  readonly thresholdDb: number;
  readonly afterMs: number;
}

async function measureQuiet(heard: readonly HeardLevels[], thresholdDb: number): Promise<Span[]> {
  for (const each of heard) await each.levels.measure(each.levels.rangeOf(each));
  return quietSpans(heard, thresholdDb);
}

/** The dead air that touches `span`, not cut to it: it is followed for up to `afterMs` beyond each end. */
export async function findDeadAir(
  channel: Channel,
  span: Span,
  { thresholdDb, afterMs }: QuietRule,
  signal?: AbortSignal,
): Promise<Span[]> {
  const heard = await findHeardLevels(channel, { fromMs: span.fromMs - afterMs, toMs: span.toMs + afterMs });
  const quietWithin = (fromMs: number, toMs: number): Promise<Span[]> =>
    measureQuiet(heardWithin(heard, { fromMs, toMs }), thresholdDb);
  // Any dead air has one of these moments in it.
  const stepMs = Math.max(RECORD_MS, afterMs / 2);
  const [firstMs, lastMs] = [heard.at(0)?.fromMs ?? 0, heard.at(-1)?.toMs ?? 0];
  for (let atMs = Math.floor(firstMs / stepMs) * stepMs; atMs < lastMs; atMs += stepMs) {
    signal?.throwIfAborted();
    const isQuiet = (await quietWithin(atMs, atMs + RECORD_MS)).length > 0;
    if (isQuiet) await quietWithin(atMs - stepMs, atMs + stepMs);
  }
  return quietSpans(heard, thresholdDb).filter(({ fromMs, toMs }) =>
    toMs - fromMs >= afterMs - EPSILON_MS && fromMs < span.toMs && toMs > span.fromMs
  );
}

/** A click on a dead line is not the programme. It takes this much sound. */
const LEAST_SOUND_MS = 1000;

/** Whether `span` has more sound in it than a click. It listens from the end, and only until it knows. */
export async function hasSound(channel: Channel, span: Span, thresholdDb: number): Promise<boolean> {
  const heard = await findHeardLevels(channel, span);
  const lengthOf = (spans: readonly Span[]): number =>
    spans.reduce((sum, { fromMs, toMs }) => sum + Math.min(toMs, span.toMs) - fromMs, 0);
  for (let lengthMs = 2 * LEAST_SOUND_MS;; lengthMs *= 2) {
    const last = heardWithin(heard, { fromMs: span.toMs - lengthMs, toMs: span.toMs });
    if (lengthOf(last) - lengthOf(await measureQuiet(last, thresholdDb)) >= LEAST_SOUND_MS) return true;
    if (lengthMs >= span.toMs - span.fromMs) return false;
  }
}

/** Whether dead air is over: there is sound within `afterMs` of the end of `span`. */
export function endsInSound(channel: Channel, span: Span, rule: QuietRule): Promise<boolean> {
  const fromMs = Math.max(span.fromMs, span.toMs - Math.max(rule.afterMs, 2 * LEAST_SOUND_MS));
  return hasSound(channel, { ...span, fromMs }, rule.thresholdDb);
}
