// What a sample of a column's cells says about it.
import { HOUR_MS } from "../../time/span.ts";
import { type Meaning, meaningOf } from "./headings.ts";
import type { Column, Row } from "./table.ts";
import { type BareDigits, isClockShaped, isSerialTime, type LogTime, readTime } from "./time_text.ts";

/** How a column writes its times: with a date, as `9:55:50`, as `9:55`, or as bare digits. */
export type TimeForm = "dated" | "seconds" | "minutes" | "bare";

/** A column, and what its cells look like. The lists run parallel for all columns of a table. */
export interface Profile extends Meaning {
  readonly column: Column;
  readonly heading?: string;
  readonly values: readonly (string | undefined)[];
  readonly times: readonly (LogTime | undefined)[];
  /** Undefined if most of its cells could not be times. */
  readonly form?: TimeForm;
  readonly digits: BareDigits;
  /** The possible times among them, from midnight. */
  readonly timesMs: readonly number[];
  /** The share of its cells that are possible times. */
  readonly validShare: number;
}

/** The share of `items` that pass; 1 if there are none. */
export function shareOf<T>(items: readonly T[], passes: (item: T) => boolean): number {
  return items.length === 0 ? 1 : items.filter(passes).length / items.length;
}

/** The middle value; NaN if there is none. */
export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

/** How far it is from one time of day to another, the shorter way round the clock. */
export function stepMs(fromMs: number, toMs: number): number {
  const dayMs = 24 * HOUR_MS;
  return ((toMs - fromMs) % dayMs + 1.5 * dayMs) % dayMs - dayMs / 2;
}

/** Whether times run on as a log's do: forward, or newest first, with one pass through midnight. */
export function isOrdered({ timesMs }: Profile): boolean {
  const steps = timesMs.slice(1).map((ms, at) => ms - timesMs[at]).filter((step) => step !== 0);
  if (steps.length === 0) return timesMs.length === 1;
  const forward = shareOf(steps, (step) => step > 0 || step < -8 * HOUR_MS);
  return forward >= 0.8 || (steps.length > 2 && shareOf(steps, (step) => step < 0) >= 0.9);
}

function formOf(values: readonly string[], times: readonly LogTime[]): TimeForm | undefined {
  if (values.length === 0) return undefined;
  const clocks = values.filter(isClockShaped);
  if (times.length > 0 && shareOf(times, ({ date }) => !!date) > 0.5) return "dated";
  if (clocks.length > 0 && clocks.length >= values.filter((value) => /\d/.test(value)).length / 2) {
    if (clocks.length < values.length / 4) return undefined;
    return clocks.some((value) => /\d\D+\d+\D+\d|[a-z午]/i.test(value)) ? "seconds" : "minutes";
  }
  return shareOf(values, (value) => /^\d[\d.,']*(?:E[-+]\d\d)?$/.test(value)) >= 0.5 ? "bare" : undefined;
}

/** Looks at a column's cells in the given rows. */
export function profileOf(column: Column, rows: readonly Row[], heading?: string): Profile {
  const values = rows.map((row) => column.cell(row)?.value);
  const filled = values.filter((value) => value !== undefined);
  const hasSeconds = filled.some((value) => /^\d{5}/.test(value));
  const digits = filled.some(isSerialTime) ? "serial" : hasSeconds ? "hhmmss" : "hhmm";
  const times = values.map((value) => value === undefined ? undefined : readTime(value, digits));
  const valid = times.filter((time) => time !== undefined);
  const form = formOf(filled, valid);
  // "End date" over a date and a time is an end.
  const meaning = meaningOf(
    form === "dated" ? heading?.replace(/date|datum|日$/i, " time") ?? "" : heading ?? "",
  );
  return {
    ...meaning,
    role: form === "dated" && meaning.role === "date" ? "time" : meaning.role,
    column,
    heading,
    values,
    times,
    form,
    digits,
    timesMs: valid.map(({ ms }) => ms),
    validShare: valid.length / Math.max(1, filled.length),
  };
}
