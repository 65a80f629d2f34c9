// From programmes to runs. Pure: the same days always give the same runs.
import {
  addDays,
  broadcastDate,
  type Calendar,
  type IsoDate,
  timeOnDay,
  weekdayOf,
} from "../../time/broadcast_day.ts";
import { DAY_MS, type Span } from "../../time/span.ts";
import type { Cut } from "../cut.ts";
import { type Programme, type Slot, WEEKDAYS } from "./settings.ts";

/** What runs are worked out from. */
export interface Timetable {
  readonly calendar: Calendar;
  readonly weekStart: number;
  readonly merge: { readonly programmes: readonly Programme[] };
}

/** One file or disc to make. Plain data, so that it can wait in the ledger while the settings change. */
export interface ProgrammeRun {
  /** Two runs with one key are the same delivery. */
  readonly key: string;
  /** The line of the schedule that it comes from, which tells since when it is wanted. */
  readonly scheduleKey: string;
  readonly programme: Omit<Programme, "slots">;
  /** The broadcast day and the time of its first slot. */
  readonly date: IsoDate;
  readonly timeOfDayMs: number;
  readonly cuts: readonly Cut[];
  readonly endMs: number;
}

/** A slot's start from the midnight that its broadcast day is named after. */
export function slotStartMs({ from }: Slot, dayStartMs: number): number {
  return from < dayStartMs ? from + DAY_MS : from;
}

/** A slot's length by the clock on the wall. */
export function slotLengthMs({ from, to }: Slot): number {
  return (to - from + 2 * DAY_MS) % DAY_MS || DAY_MS;
}

function keyOf({ fields, output }: Programme, ...more: (string | number)[]): string {
  return JSON.stringify([fields[0], fields[1] ?? "", fields[2] ?? "", output, ...more]);
}

function scheduleKeyOf(programme: Programme, slot: Slot, day: string): string {
  return programme.weekly
    ? keyOf(programme, "weekly")
    : keyOf(programme, slot.channel, day, slot.from, slot.to);
}

/** The key of every line of the schedule. Titles, padding and exceptions may change without changing it. */
export function scheduleKeys(programmes: readonly Programme[]): Set<string> {
  return new Set(
    programmes.flatMap((programme) =>
      programme.slots.flatMap((slot) => slot.days.map((day) => scheduleKeyOf(programme, slot, day)))
    ),
  );
}

function slotRuns(programme: Programme, date: IsoDate, calendar: Calendar): ProgrammeRun[] {
  const { slots, ...rest } = programme;
  const day = WEEKDAYS[weekdayOf(date)];
  return slots.filter((slot) => slot.days.includes(day) && !slot.except.includes(date)).flatMap((slot) => {
    const timeOfDayMs = slotStartMs(slot, calendar.dayStartMs);
    const [fromMs, toMs] = [0, slotLengthMs(slot)].map((ms) => timeOnDay(date, timeOfDayMs + ms, calendar));
    // The clocks went forward over the whole of it.
    if (toMs <= fromMs) return [];
    const cut: Cut = {
      channelId: slot.channel,
      fromMs: fromMs - programme.pad_before,
      toMs: toMs + programme.pad_after,
      nominal: { fromMs, toMs },
      title: slot.title,
      subtitle: slot.subtitle,
    };
    const key = keyOf(programme, slot.channel, fromMs, toMs);
    const scheduleKey = scheduleKeyOf(programme, slot, day);
    return [{ key, scheduleKey, programme: rest, date, timeOfDayMs, cuts: [cut], endMs: cut.toMs }];
  });
}

function* dates(from: IsoDate, to: IsoDate, step: number = 1): Generator<IsoDate> {
  for (let date = from; date <= to; date = addDays(date, step)) yield date;
}

function programmeRuns(
  timetable: Timetable,
  programme: Programme,
  from: IsoDate,
  to: IsoDate,
): ProgrammeRun[] {
  const between = (first: IsoDate, last: IsoDate): ProgrammeRun[] =>
    [...dates(first, last)].flatMap((date) => slotRuns(programme, date, timetable.calendar));
  if (!programme.weekly) return between(from, to);
  const firstWeek = addDays(from, -((weekdayOf(from) - timetable.weekStart + 7) % 7));
  return [...dates(firstWeek, to, 7)].flatMap((week) => {
    const runs = between(week, addDays(week, 6)).sort((a, b) => a.cuts[0].fromMs - b.cuts[0].fromMs);
    if (!runs.some(({ date }) => date >= from && date <= to)) return [];
    const endMs = Math.max(...runs.map((run) => run.endMs));
    return [{ ...runs[0], key: keyOf(programme, week), cuts: runs.flatMap((run) => run.cuts), endMs }];
  });
}

/** The runs that have a slot on these broadcast days, both included, in the order in which they end. */
export function runsOnDays(timetable: Timetable, from: IsoDate, to: IsoDate): ProgrammeRun[] {
  return timetable.merge.programmes.flatMap((programme) => programmeRuns(timetable, programme, from, to))
    .sort((a, b) => a.endMs - b.endMs);
}

/** The runs that end after a span's start, and no later than its end. */
export function runsEndingIn(timetable: Timetable, { fromMs, toMs }: Span): ProgrammeRun[] {
  // A slot can start at 47:59 of its day, last 24 hours and be padded.
  const [from, to] = [fromMs - 4 * DAY_MS, toMs].map((ms) => broadcastDate(ms, timetable.calendar));
  return runsOnDays(timetable, from, to).filter(({ endMs }) => endMs > fromMs && endMs <= toMs);
}
