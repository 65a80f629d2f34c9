// From readings of the clock to instants.
import { broadcastDate, type Calendar, dateOfWall, daySpan, type IsoDate } from "../../time/broadcast_day.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../time/span.ts";
import { instantOfWall, instantsOfWall, wallAt } from "../../time/zone.ts";
import type { DateOrder } from "./date_text.ts";
import type { Entry } from "../entry.ts";
import type { Item } from "./items.ts";
import { type DayKind, daysToAdd } from "./midnight.ts";
import type { LogTime } from "./time_text.ts";

/** What is needed to turn a file's items into entries. */
export interface Placing {
  readonly calendar: Calendar;
  /** The zone of the log's own times. */
  readonly timeZone: string;
  readonly order: DateOrder;
  /** The date of items that have none of their own. */
  readonly date: IsoDate;
  /** The `day` setting. */
  readonly day?: DayKind;
  /** Whether the rows' own dates are known to be broadcast days. */
  readonly hasBroadcastDates: boolean;
  readonly modifiedMs: number;
}

/** An end further off than this is a slip, such as 09:55:40 for an item that starts at 09:55:50. */
const MAX_LENGTH_MS = 20 * HOUR_MS;
/** Rows may be this far out of order without the clocks having gone back. */
const DISORDER_MS = 5 * MINUTE_MS;

function dateOf({ date }: Item, placing: Placing): IsoDate | undefined {
  return date ? date.readings[placing.order] : placing.date;
}

function usualKind(item: Item, date: IsoDate, placing: Placing): DayKind {
  if (item.date && !item.isDateOfSection) return placing.hasBroadcastDates ? "broadcast" : "calendar";
  // A file that was last written before its broadcast day began must have started at midnight.
  const writtenMs = wallAt(placing.modifiedMs, placing.timeZone) - Date.parse(date);
  return writtenMs >= 0 && writtenMs < placing.calendar.dayStartMs ? "calendar" : "broadcast";
}

/** Each item's start as a wall time, and whether the rows' order overruled the usual reading. */
function wallTimes(
  items: readonly Item[],
  placing: Placing,
): { walls: Map<Item, number>; assumed?: DayKind } {
  const walls = new Map<Item, number>();
  let assumed: DayKind | undefined;
  const byDate = Map.groupBy(items.filter(({ start }) => start), (item) => dateOf(item, placing));
  const isShuffled = !isInDateOrder(items, placing);
  for (const [date, own] of byDate) {
    if (!date) continue;
    const usual = placing.day ?? usualKind(own[0], date, placing);
    // A date that is written with the time needs no second opinion, and sorted rows give none.
    const isExact = usual === "calendar" && (!!own[0].start!.date || isShuffled);
    const { days, isAssumed } = isExact ? { days: [], isAssumed: false } : daysToAdd(
      own.map(({ start }) => start!.ms),
      { dayStartMs: placing.calendar.dayStartMs, usual, isSet: !!placing.day },
    );
    if (isAssumed) assumed = usual === "calendar" ? "broadcast" : "calendar";
    const midnightMs = Date.parse(date);
    own.forEach((item, at) => walls.set(item, midnightMs + item.start!.ms + (days[at] ?? 0) * DAY_MS));
  }
  return { walls, assumed };
}

function isInDateOrder(items: readonly Item[], placing: Placing): boolean {
  const dates = items.flatMap((item) => dateOf(item, placing) ?? []);
  return dates.every((date, at) => at === 0 || date >= dates[at - 1]);
}

function endOf(end: LogTime, fromMs: number, placing: Placing): number | undefined {
  const { timeZone, order } = placing;
  const date = end.date?.readings[order];
  const fromWallMs = end.offsetMs === undefined ? wallAt(fromMs, timeZone) : fromMs + end.offsetMs;
  const firstMs = date
    ? Date.parse(date) + end.ms
    : Math.floor(fromWallMs / DAY_MS) * DAY_MS + end.ms % DAY_MS;
  const instants = [firstMs, firstMs + DAY_MS].flatMap((wallMs) => {
    if (end.offsetMs !== undefined) return [wallMs - end.offsetMs];
    const found = instantsOfWall(wallMs, timeZone);
    // An end worked out from the length may fall in an hour that the clocks skipped.
    return found.length > 0 ? found : [instantOfWall(wallMs, timeZone)];
  });
  const toMs = instants.find((timeMs) => timeMs >= fromMs);
  if (toMs === undefined) return undefined;
  return toMs - fromMs <= MAX_LENGTH_MS || (date && toMs === instants[0]) ? toMs : undefined;
}

/** When the clocks go back, the rows pass through one hour twice: the row above tells which pass this is. */
function startOf(
  { offsetMs }: LogTime,
  wallMs: number,
  aboveMs: number,
  timeZone: string,
): number | undefined {
  if (offsetMs !== undefined) return wallMs - offsetMs;
  const [first, second] = instantsOfWall(wallMs, timeZone);
  const hasGoneBack = second !== undefined && first < aboveMs - DISORDER_MS &&
    second >= aboveMs - DISORDER_MS;
  return hasGoneBack ? second : first;
}

function placeItem(
  item: Item,
  wallMs: number | undefined,
  aboveMs: number,
  placing: Placing,
): Pick<Entry, "fromMs" | "toMs" | "problem"> {
  const { start, end, lengthMs = 0, problem } = item;
  if (!start) return { problem };
  if (wallMs === undefined) return { problem: `${item.date?.text} is not a possible date.` };
  const fromMs = startOf(start, wallMs, aboveMs, placing.timeZone);
  if (fromMs === undefined) {
    return {
      problem: `The time does not exist in ${placing.timeZone}: the clocks went forward and skipped it.`,
    };
  }
  const toMs = end ? endOf(end, fromMs, placing) : fromMs + lengthMs;
  if (toMs === undefined) return { fromMs, problem: "The end is before the start." };
  // An item that ends as it starts has an end that nobody wrote down.
  return { fromMs, toMs: toMs > fromMs ? toMs : undefined, problem };
}

/** Where an item with no start goes: after the row above, unless its date says that it is another day's. */
function orderOf(item: Item, aboveMs: number, placing: Placing): number {
  const { calendar, timeZone } = placing;
  const date = item.date && dateOf(item, placing);
  const isBesideIt = !date || date === dateOfWall(wallAt(aboveMs, timeZone)) ||
    date === broadcastDate(aboveMs, calendar);
  return isBesideIt ? aboveMs : daySpan(date, calendar).fromMs;
}

/** The entries of a file, in the order of its rows. `assumed` is the `day` that their order suggested. */
export function placeItems(
  items: readonly Item[],
  placing: Placing,
): { entries: Entry[]; assumed?: DayKind } {
  const { calendar } = placing;
  const { walls, assumed } = wallTimes(items, placing);
  let date = placing.date;
  let day = daySpan(date, calendar);
  let orderMs = day.fromMs;
  const entries = items.map((item): Entry => {
    const { fromMs, toMs, problem } = placeItem(item, walls.get(item), orderMs, placing);
    orderMs = fromMs ?? orderOf(item, orderMs, placing);
    if (orderMs < day.fromMs || orderMs >= day.toMs) {
      date = broadcastDate(orderMs, calendar);
      day = daySpan(date, calendar);
    }
    return {
      date,
      fromMs,
      toMs,
      orderMs,
      text: item.lines.join("\n"),
      line: item.line,
      problem,
      aired: item.aired,
    };
  });
  return { entries, assumed };
}
