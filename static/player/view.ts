// Which part of the day the large timeline shows.
import { type Calendar, daySpan, type IsoDate } from "../../src/time/broadcast_day.ts";
import { MINUTE_MS, SECOND_MS, type Span } from "../../src/time/span.ts";

/** Wide enough to show a whole break, and narrow enough to tell its spots apart. */
export const USUAL_ZOOM_MS = 10 * MINUTE_MS;
const MIN_ZOOM_MS = 2 * SECOND_MS;
/** The view may reach this far into the days on either side, for a spot that runs across the day's start. */
const MARGIN_MS = 10 * MINUTE_MS;

/** How long a span is. */
export function lengthOf({ fromMs, toMs }: Span): number {
  return toMs - fromMs;
}

/** All that the view can show of a day. */
export function reachOf(date: IsoDate, calendar: Calendar): Span {
  const { fromMs, toMs } = daySpan(date, calendar);
  return { fromMs: fromMs - MARGIN_MS, toMs: toMs + MARGIN_MS };
}

/** A view `zoomMs` long that has `timeMs` at `share` of its width, as nearly as the day allows. */
export function placeView(day: Span, timeMs: number, zoomMs: number, share: number = 0.5): Span {
  const lengthMs = Math.max(MIN_ZOOM_MS, Math.min(lengthOf(day), zoomMs));
  const marginMs = Math.min(MARGIN_MS, lengthOf(day) - lengthMs);
  const fromMs = Math.max(
    day.fromMs - marginMs,
    Math.min(day.toMs + marginMs - lengthMs, timeMs - share * lengthMs),
  );
  return { fromMs, toMs: fromMs + lengthMs };
}

/** Where an instant lies in a span, from 0 to 1 if it is inside. */
export function shareOf(span: Span, timeMs: number): number {
  return (timeMs - span.fromMs) / lengthOf(span);
}
