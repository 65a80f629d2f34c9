import { DAY_MS } from "./span.ts";
import { instantOfWall, wallAt } from "./zone.ts";

/** The instant at which the zone's clocks read the same, so many days later. */
export function daysLater(timeMs: number, days: number, timeZone: string): number {
  return days === 0 ? timeMs : instantOfWall(wallAt(timeMs, timeZone) + days * DAY_MS, timeZone);
}
