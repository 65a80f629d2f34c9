import { RECORD_BYTES, recordPower } from "../../audio/levels.ts";
import { mergeSpans, type Span } from "../../time/span.ts";
import type { HeardLevels } from "./heard_levels.ts";

/**
 * Where the audio has been measured and its RMS level a channel stays under `thresholdDb`. The level is K-weighted, so
 * it is a few decibels from the dead-air alarm's on hum or hiss. A gap is not quiet: it is missing.
 */
export function quietSpans(heard: readonly HeardLevels[], thresholdDb: number): Span[] {
  const spans: Span[] = [];
  for (const { levels, fromMs, toMs } of heard) {
    const range = levels.rangeOf({ fromMs, toMs });
    const { records, recording } = levels;
    const limit = 10 ** (thresholdDb / 10) * Math.min(2, recording.layout.runs[0].format.channels);
    const isQuiet = (record: number): boolean =>
      record < range.to && records[record * RECORD_BYTES] !== 0 &&
      recordPower(records, record * RECORD_BYTES) < limit;
    for (let from = range.from, to = from; from < range.to; from = ++to) {
      while (isQuiet(to)) to++;
      if (to === from) continue;
      const span = levels.spanOf({ from, to });
      // Quiet at a recording's end lasts to its neighbour, across the moment by which a butt-join may miss.
      spans.push({ fromMs: Math.max(fromMs, span.fromMs), toMs: to === range.to ? toMs : span.toMs });
    }
  }
  return mergeSpans(spans);
}
