// A span's levels at any zoom.
import { within } from "../../async/deadline.ts";
import {
  lufsOfPower,
  PEAK_MS,
  peakDb,
  PEAKS_PER_RECORD,
  RECORD_BYTES,
  RECORD_MS,
  recordPower,
} from "../../audio/levels.ts";
import { AircheckError } from "../../base/errors.ts";
import { DAY_MS, EPSILON_MS, mergeSpans, MINUTE_MS, type Span } from "../../time/span.ts";
import type { Channel } from "../../timeline/channel.ts";
import { findHeardLevels, type HeardLevels, heardWithin } from "./heard_levels.ts";
import { quietSpans } from "./quiet_spans.ts";
import { survey, unmeasuredSpans } from "./survey.ts";

/** What is wanted of a span. */
export interface WaveformRequest extends Span {
  readonly points: number;
  /** Dead air has an RMS level under `thresholdDb` for at least `afterMs`. With 0 for that, nothing is dead air. */
  readonly deadAir: { readonly thresholdDb: number; readonly afterMs: number };
  /** Without it, only what is already known is given, and no audio is read. */
  readonly mayMeasure: boolean;
}

/** A value a point; null where there is no audio, or none that has been measured. */
export interface Waveform {
  readonly peaksDb: readonly (number | null)[];
  readonly loudnessLufs: readonly (number | null)[];
  readonly deadAir: readonly Span[];
  /** Not yet measured. It may reach outside the span, as far as dead air is looked for. */
  readonly pending: readonly Span[];
}

const MAX_SPAN_MS = 2 * DAY_MS;
const MAX_POINTS = 10_000;
const MAX_LOOK_AROUND_MS = 60 * MINUTE_MS;
/** After this long, an answer goes out with what there is. */
const PATIENCE_MS = 700;

/** Calls `visit` for each point and each unit (a peak or a record, `unitMs` long) that overlap. */
function eachPoint(
  { levels, ...heard }: HeardLevels,
  { fromMs, stepMs, points }: { fromMs: number; stepMs: number; points: number },
  unitMs: number,
  visit: (point: number, firstUnit: number, endUnit: number) => void,
): void {
  const unitCount = levels.records.length / RECORD_BYTES * RECORD_MS / unitMs;
  const end = Math.min(points, Math.ceil((heard.toMs - EPSILON_MS - fromMs) / stepMs));
  for (let point = Math.floor((heard.fromMs + EPSILON_MS - fromMs) / stepMs); point < end; point++) {
    const startMs = Math.max(heard.fromMs, fromMs + point * stepMs) - levels.startMs;
    const endMs = Math.min(heard.toMs, fromMs + (point + 1) * stepMs) - levels.startMs;
    const first = Math.min(unitCount - 1, Math.floor((startMs + EPSILON_MS) / unitMs));
    visit(point, first, Math.max(first + 1, Math.min(unitCount, Math.ceil((endMs - EPSILON_MS) / unitMs))));
  }
}

function plot(
  heard: readonly HeardLevels[],
  span: Span,
  points: number,
): Pick<Waveform, "peaksDb" | "loudnessLufs"> {
  const axis = { fromMs: span.fromMs, stepMs: (span.toMs - span.fromMs) / points, points };
  const [codes, powers, counts] = [new Uint8Array(points), new Float64Array(points), new Uint32Array(points)];
  for (const each of heard) {
    const { records } = each.levels;
    eachPoint(each, axis, PEAK_MS, (point, first, end) => {
      let code = codes[point];
      for (let peak = first; peak < end; peak++) {
        code = Math.max(
          code,
          records[(peak / PEAKS_PER_RECORD | 0) * RECORD_BYTES + peak % PEAKS_PER_RECORD],
        );
      }
      codes[point] = code;
    });
    eachPoint(each, axis, RECORD_MS, (point, first, end) => {
      for (let offset = first * RECORD_BYTES; offset < end * RECORD_BYTES; offset += RECORD_BYTES) {
        if (records[offset] === 0) continue;
        powers[point] += recordPower(records, offset);
        counts[point]++;
      }
    });
  }
  return {
    peaksDb: Array.from(codes, (code) => code === 0 ? null : peakDb(code)),
    loudnessLufs: Array.from(
      counts,
      (count, point) => count === 0 ? null : Math.round(lufsOfPower(powers[point] / count) * 10) / 10,
    ),
  };
}

/** The levels of a span. What no summary holds is measured, but not waited for long. */
export async function drawWaveform(channel: Channel, request: WaveformRequest): Promise<Waveform> {
  const { points, deadAir: rule, mayMeasure, ...span } = request;
  if (span.toMs - span.fromMs > MAX_SPAN_MS) {
    throw new AircheckError("invalid", "Levels can be had for 48 hours at most");
  }
  if (!Number.isInteger(points) || points < 1 || points > MAX_POINTS) {
    throw new AircheckError("invalid", `points must be a whole number from 1 to ${MAX_POINTS}`);
  }
  const stepMs = (span.toMs - span.fromMs) / points;
  // A close view may show only the last moment of some dead air.
  const aroundMs = Math.min(rule.afterMs, MAX_LOOK_AROUND_MS);
  const wide = { fromMs: span.fromMs - aroundMs, toMs: span.toMs + aroundMs };
  const around = await findHeardLevels(channel, wide);
  const inside = heardWithin(around, span);
  if (mayMeasure && unmeasuredSpans(around).length > 0) {
    await within(PATIENCE_MS, survey([...inside, ...around], stepMs));
  }
  const deadAir = (rule.afterMs > 0 ? quietSpans(around, rule.thresholdDb) : [])
    .filter(({ fromMs, toMs }) => toMs - fromMs >= rule.afterMs - EPSILON_MS)
    .map(({ fromMs, toMs }) => ({ fromMs: Math.max(fromMs, span.fromMs), toMs: Math.min(toMs, span.toMs) }))
    .filter(({ fromMs, toMs }) => toMs > fromMs);
  // Spans less than a point apart are given as one.
  const pending = mergeSpans(
    unmeasuredSpans(around).map(({ fromMs, toMs }) => ({ fromMs, toMs: toMs + stepMs })),
  )
    .map(({ fromMs, toMs }) => ({ fromMs, toMs: toMs - stepMs }));
  return { ...plot(inside, span, points), deadAir, pending };
}
