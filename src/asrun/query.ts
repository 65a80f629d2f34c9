// What people type to ask for entries, checked.
import { AircheckError } from "../base/errors.ts";
import { parseDate } from "../time/parse.ts";
import type { DayRange } from "./entry.ts";
import { termsOf } from "./fold.ts";

/** The broadcast days from one date to another, or the first alone. */
export function parseDays(fromText: string, toText: string = fromText): DayRange {
  const [from, to] = [parseDate(fromText), parseDate(toText)];
  if (to < from) throw new AircheckError("invalid", `The last day, ${to}, is before the first, ${from}`);
  return { from, to };
}

/** Refuses a search for nothing, which would match every row. */
export function parseSearch(text: string | undefined): string {
  if (text !== undefined && termsOf(text).length > 0) return text;
  throw new AircheckError("invalid", "Give some text to search for");
}
