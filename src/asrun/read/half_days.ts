// Twelve-hour times whose AM or PM stands apart from them, or was never written.
import { DAY_MS, HOUR_MS } from "../../time/span.ts";
import type { LogSettings } from "../settings.ts";
import type { Item } from "./items.ts";
import { DISORDER_MS, isNewestFirst } from "./midnight.ts";
import type { Profile } from "./profile.ts";

const HALF_DAY_MS = DAY_MS / 2;
/** From 12:30 to 1:15 is 45 minutes on a dial. Up to this, that is likelier than an afternoon with no rows. */
const LIKELY_STEP_MS = 3 * HOUR_MS;
const POSSIBLE_STEP_MS = 6 * HOUR_MS;
/** Fewer rows may miss the hours from 13 to 24 by chance. */
const MIN_ROWS = 12;
/** AM or PM, or the frames of a timecode, whose clock has 24 hours. */
const MARK_IN_TIME = /:\d+:\d+[:;]\d|\d *[ap]\.?m?\.?$|^[ap]m|午/i;
const MARK_IN_TEXT = /^([ap])m(?: |$)/i;

function isOnDial({ start }: Item): boolean {
  return start!.ms >= HOUR_MS && start!.ms < 13 * HOUR_MS && start!.offsetMs === undefined;
}

function onDial(ms: number): number {
  return (ms % HALF_DAY_MS + HALF_DAY_MS) % HALF_DAY_MS;
}

function inHalf(item: Item, half: number): Item {
  const { start, end } = item;
  const ms = onDial(start!.ms) + half % 2 * HALF_DAY_MS;
  return {
    ...item,
    start: { ...start, ms },
    end: end && { ...end, ms: (ms + onDial(end.ms - start!.ms)) % DAY_MS },
  };
}

function withMarkOfText(item: Item): Item {
  const [first, ...rest] = item.lines;
  const lines = [first.replace(MARK_IN_TEXT, ""), ...rest].filter(Boolean);
  return { ...inHalf(item, /^p/i.test(first) ? 1 : 0), lines };
}

/** One date's items, oldest first, each with its half of the day. They start in the morning if they can. */
function countHalves(items: readonly Item[]): [Item, Item][] {
  const dials = items.map(({ start }) => onDial(start!.ms));
  const turns = dials.map((ms, at) => at > 0 && ms < dials[at - 1] - DISORDER_MS);
  let half = dials[0] < HOUR_MS && !turns.includes(true) ? 1 : 0;
  return items.map((item, at) => [item, inHalf(item, turns[at] ? ++half : half)]);
}

/** The shortest way round the dial from one row to a next one whose time is lower. */
function shortestFallMs(items: readonly Item[]): number {
  return items.slice(1).reduce((least, { start }, at) => {
    const stepMs = start!.ms - items[at].start!.ms;
    return stepMs < 0 ? Math.min(least, onDial(stepMs)) : least;
  }, Infinity);
}

/** The items with their times on the 24-hour clock, and what was assumed for that. */
export function settleHalfDays(
  items: readonly Item[],
  column: Profile,
  clockHours: LogSettings["clock_hours"],
): { items: readonly Item[]; doubt?: string } {
  const timed = items.filter(({ start }) => start);
  const isMarked = column.values.some((value) => MARK_IN_TIME.test(value ?? ""));
  if (clockHours === 24 || isMarked || !timed.every(isOnDial)) return { items };
  if (timed.every(({ lines }) => MARK_IN_TEXT.test(lines[0] ?? ""))) {
    return { items: items.map((item) => item.start ? withMarkOfText(item) : item) };
  }
  const days = [...Map.groupBy(timed, ({ date }) => date?.text).values()]
    .map((own) => isNewestFirst(own.map(({ start }) => start!.ms)) ? own.toReversed() : own);
  const fallMs = Math.min(...days.map(shortestFallMs));
  // Bare digits are all but always on the 24-hour clock.
  const isBare = column.form === "bare";
  const hours = clockHours ?? (!isBare && fallMs <= LIKELY_STEP_MS && timed.length >= MIN_ROWS ? 12 : 24);
  const isOpen = !clockHours && fallMs <= (isBare ? LIKELY_STEP_MS : POSSIBLE_STEP_MS);
  const doubt = isOpen
    ? `The hours run from 1 to 12 with no AM or PM, and are read as on a ${hours}-hour clock. ` +
      "Set clock_hours to 12 or 24 to decide it."
    : undefined;
  const moved = new Map(hours === 12 ? days.flatMap(countHalves) : []);
  return { items: items.map((item) => moved.get(item) ?? item), doubt };
}
