// Drawing time on a canvas. All measures are in CSS pixels.
import type { Calendar } from "../../src/time/broadcast_day.ts";
import { MINUTE_MS, SECOND_MS, type Span } from "../../src/time/span.ts";
import { offsetAt } from "../../src/time/zone.ts";
import { h } from "../ui/dom.ts";
import { color } from "../ui/theme.ts";
import { clockText } from "../ui/time_text.ts";
import type { TimelineMark } from "./panel.ts";
import type { Levels } from "./state.ts";
import { lengthOf, shareOf } from "./view.ts";

/** A band across a canvas, and the span that its width stands for. */
export interface Band {
  readonly pen: CanvasRenderingContext2D;
  readonly span: Span;
  readonly width: number;
  readonly top: number;
  readonly height: number;
}

const TICK_STEPS_S = [0.1, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600];

/** A canvas that `draw` fills, once a frame at most: when asked, when it is resized and when the theme changes. */
export function createCanvas(
  draw: (whole: Omit<Band, "span">) => void,
): { canvas: HTMLCanvasElement; redraw(): void } {
  const canvas = h("canvas");
  let frame = 0;
  function redraw(): void {
    frame ||= requestAnimationFrame(() => {
      frame = 0;
      const { clientWidth: width, clientHeight: height } = canvas;
      canvas.width = width * devicePixelRatio;
      canvas.height = height * devicePixelRatio;
      const pen = canvas.getContext("2d")!;
      pen.scale(devicePixelRatio, devicePixelRatio);
      pen.font = `11px ${getComputedStyle(canvas).fontFamily}`;
      pen.textBaseline = "middle";
      draw({ pen, width, top: 0, height });
    });
  }
  new ResizeObserver(redraw).observe(canvas);
  addEventListener("aircheck:theme", redraw);
  return { canvas, redraw };
}

/** The left edge and width of what the band shows of a span, which is never too thin to see. */
function extentOf({ span, width }: Band, { fromMs, toMs }: Span): [number, number] | undefined {
  if (toMs < span.fromMs || fromMs > span.toMs) return undefined;
  const [left, right] = [fromMs, toMs].map((timeMs) =>
    Math.max(0, Math.min(1, shareOf(span, timeMs))) * width
  );
  return [Math.round(left), Math.max(1, Math.round(right) - Math.round(left))];
}

/** Fills the band wherever `spans` lie, and writes `label` in those that have room for it. */
export function paintSpans(
  band: Band,
  spans: readonly Span[],
  token: string,
  label?: [string, string],
): void {
  const { pen, top, height } = band;
  for (const span of spans) {
    const [left, width] = extentOf(band, span) ?? [0, 0];
    pen.fillStyle = color(token);
    pen.fillRect(left, top, width, height);
    const room = label ? width - pen.measureText(label[0]).width : 0;
    if (!label || room < 8) continue;
    pen.fillStyle = color(label[1]);
    pen.fillText(label[0], left + room / 2, top + 14);
  }
}

/** Covers `spans` with slanted lines, under their label. */
export function paintHatched(band: Band, spans: readonly Span[], label: string): void {
  const { pen, top, height } = band;
  paintSpans(band, spans, "well", [label, "muted"]);
  pen.save();
  pen.beginPath();
  for (const span of spans) {
    const [left, width] = extentOf(band, span) ?? [0, 0];
    pen.rect(left, top + 26, width, height - 26);
  }
  pen.clip();
  pen.beginPath();
  for (let x = -height; x < band.width; x += 10) {
    pen.moveTo(x, top + height);
    pen.lineTo(x + height, top);
  }
  pen.strokeStyle = color("edge");
  pen.stroke();
  pen.restore();
}

/** The peaks, with the loudness inside them. The scale is the root of the amplitude, so that quiet speech shows. */
export function paintWave({ pen, span, width, top, height }: Band, levels: Levels): void {
  const columnWidth = 1 / Math.min(2, devicePixelRatio);
  const pointAt = (x: number): number =>
    (span.fromMs + x / width * lengthOf(span) - levels.fromMs) / levels.stepMs;
  for (const [values, token] of [[levels.peaks, "wave-soft"], [levels.loudness, "wave"]] as const) {
    pen.fillStyle = color(token);
    for (let x = 0; x < width; x += columnWidth) {
      const first = Math.floor(pointAt(x));
      const end = Math.max(first + 1, Math.floor(pointAt(x + columnWidth)));
      let db = -Infinity;
      for (let point = first; point < end; point++) {
        // Loudness is a mean over a longer time, and would stick out beyond a short lull.
        db = Math.max(db, Math.min(values[point] ?? -Infinity, levels.peaks[point] ?? -Infinity));
      }
      if (db === -Infinity) continue;
      const tall = Math.max(1, height * 10 ** (Math.min(0, db) / 40));
      pen.fillRect(x, top + (height - tall) / 2, columnWidth, tall);
    }
  }
}

/** Round times, as many as there is room for. Their lines run down to `bottom`. */
export function paintRuler(
  { pen, span, width, top, height }: Band,
  calendar: Calendar,
  bottom: number,
): void {
  const stepMs = SECOND_MS *
    (TICK_STEPS_S.find((step) => step * SECOND_MS / lengthOf(span) * width > (step < 60 ? 80 : 50)) ?? 43200);
  const shiftMs = offsetAt(span.fromMs, calendar.timeZone) -
    (stepMs > 30 * MINUTE_MS ? calendar.dayStartMs : 0);
  const firstMs = Math.ceil((span.fromMs + shiftMs) / stepMs) * stepMs - shiftMs;
  for (let timeMs = firstMs; timeMs < span.toMs; timeMs += stepMs) {
    const x = Math.round(shareOf(span, timeMs) * width);
    const text = clockText(timeMs, calendar, stepMs < SECOND_MS).slice(0, stepMs < MINUTE_MS ? undefined : 5);
    pen.fillStyle = color("line");
    pen.fillRect(x, top, 1, bottom - top);
    pen.fillStyle = color("muted");
    if (x + 8 + pen.measureText(text).width < width) pen.fillText(text, x + 5, top + height / 2 + 1);
  }
}

/** What the panels have put on the timeline, each with as much of its label as fits. */
export function paintMarks(band: Band, marks: readonly TimelineMark[]): void {
  const { pen, top, height } = band;
  for (const { fromMs, toMs = fromMs, label, isHighlighted } of marks) {
    const extent = extentOf(band, { fromMs, toMs });
    if (!extent) continue;
    const [left, width] = extent;
    pen.fillStyle = color(isHighlighted ? "warn-soft" : "hover");
    pen.fillRect(left, top, width - 1, height);
    pen.fillStyle = color(isHighlighted ? "warn" : "muted");
    pen.fillRect(left, top, 1, height);
    if (width < 30) continue;
    pen.save();
    pen.beginPath();
    pen.rect(left, top, width - 4, height);
    pen.clip();
    pen.fillStyle = color("text");
    pen.fillText(label, left + 6, top + height / 2 + 1);
    pen.restore();
  }
  paintSpans(
    { ...band, top: top + height - 3, height: 3 },
    marks.flatMap(({ fromMs, toMs = fromMs, isHold }) => isHold ? [{ fromMs, toMs }] : []),
    "warn",
  );
}
