import type { Calendar } from "../time/broadcast_day.ts";
import { broadcastTime, formatTimeOfDay } from "../time/format.ts";
import type { Span } from "../time/span.ts";

/** A span of a channel that becomes one file or one track. */
export interface Cut extends Span {
  readonly channelId: string;
  /** Its name's first line. Default: its date. */
  readonly title?: string;
  /** Its name's second line. Default: its times. */
  readonly subtitle?: string;
  /** The span that it is named after, where padding makes the two differ. */
  readonly nominal?: Span;
}

/** A cut's date and times in broadcast-day notation: `2015-01-05` and `11:00:00-11:30:00`. */
export function dateAndTimes(cut: Cut, calendar: Calendar, withSeconds: boolean = true): [string, string] {
  const { fromMs, toMs } = cut.nominal ?? cut;
  const start = broadcastTime(fromMs, calendar);
  const times = [start, broadcastTime(toMs, calendar)]
    .map(({ timeOfDayMs }) => formatTimeOfDay(timeOfDayMs).slice(0, withSeconds ? 8 : 5));
  return [start.date, times.join("-")];
}

/** A cut's name on one line. */
export function nameOfCut(cut: Cut, calendar: Calendar): string {
  const [date, times] = dateAndTimes(cut, calendar);
  return (cut.title ? [cut.title, cut.subtitle] : [date, cut.subtitle || times]).filter(Boolean).join(" ");
}
