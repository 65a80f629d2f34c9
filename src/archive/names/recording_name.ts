import type { Calendar } from "../../time/broadcast_day.ts";
import { broadcastTime, formatOffset, formatTimeOfDay, isSecondPass } from "../../time/format.ts";
import { offsetAt } from "../../time/zone.ts";

/**
 * The name of a recording that starts in the second of `startMs`: local time in broadcast-day notation, with
 * the offset on the second pass through a repeated hour. Where that name is taken, `copy` 2 and up give
 * others for the same second, such as `20150101120000_2.mp3`.
 */
export function recordingName(
  startMs: number,
  calendar: Calendar,
  extension: "mp3" | "mp2" | "wav",
  copy: number = 1,
): string {
  const { date, timeOfDayMs } = broadcastTime(Math.floor(startMs), calendar);
  const offset = isSecondPass(startMs, calendar.timeZone)
    ? formatOffset(offsetAt(startMs, calendar.timeZone))
    : "";
  const stem = date.replaceAll("-", "") + (formatTimeOfDay(timeOfDayMs) + offset).replaceAll(":", "");
  return `${stem}${copy > 1 ? `_${copy}` : ""}.${extension}`;
}
