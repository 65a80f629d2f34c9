import { DAY_MS, HOUR_MS } from "../../time/span.ts";
import { instantOfWall, instantsOfWall, offsetAt } from "../../time/zone.ts";

/** Hours ahead of UTC. Some words are used in several parts of the world. WEST is left out: it is more often a transmitter. */
// deno-fmt-ignore
const HOURS: Readonly<Record<string, readonly number[]>> = {
  WET: [0], BST: [1], CET: [1], CEST: [2], EET: [2], EEST: [3], MSK: [3], IST: [1, 2, 5.5],
  HKT: [8], SGT: [8], AWST: [8], JST: [9], KST: [9], ACST: [9.5], AEST: [10], AEDT: [11], NZST: [12], NZDT: [13],
  AST: [-4, 3], ADT: [-3], EST: [-5], EDT: [-4], CST: [-6, 8], CDT: [-5], MST: [-7], MDT: [-6], PST: [-8, 8],
  PDT: [-7], AKST: [-9], AKDT: [-8], HST: [-10], MEZ: [1], MESZ: [2], SAST: [2], PKT: [5], WIB: [7], WITA: [8],
  MYT: [8], PHT: [8], ACDT: [10.5], BRT: [-3], BRST: [-2], NST: [-3.5], NDT: [-2.5],
};

/** The instant of a time in a name that is followed by `word`. Undefined if the word names one of several zones. */
export function instantInZone(wallMs: number, word: string, timeZone: string): number | undefined {
  if (/^(UTC|GMT)$/i.test(word)) return wallMs;
  const offsets =
    HOURS[/^(ces?t|jst)$/.test(word) ? word.toUpperCase() : word]?.map((hours) => hours * HOUR_MS) ?? [];
  const isLocal = [0, 182].some((days) => offsets.includes(offsetAt(wallMs + days * DAY_MS, timeZone)));
  if (!isLocal && offsets.length > 0) return offsets.length > 1 ? undefined : wallMs - offsets[0];
  // Some programs write EST all year. The word only tells the two passes through a repeated hour apart.
  return instantsOfWall(wallMs, timeZone).find((timeMs) => offsets.includes(wallMs - timeMs)) ??
    instantOfWall(wallMs, timeZone);
}
