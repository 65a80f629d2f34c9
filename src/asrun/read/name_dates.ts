// The dates in the names of a log's files. Together they show an order that one name alone may not.
import { basename } from "node:path/posix";
import type { IsoDate } from "../../time/broadcast_day.ts";
import { describeOrders, possibleOrders } from "./date_order.ts";
import { dateAtStart, type DateOrder, findDates, type FoundDate } from "./date_text.ts";
import type { LogSettings } from "../settings.ts";
import { plainText } from "./time_text.ts";

/** What a file's name says about its date. */
export interface NameDate {
  /** The day it is taken for; undefined if that is left open. */
  readonly date?: IsoDate;
  /** Every day that it could be. */
  readonly candidates: readonly IsoDate[];
  readonly order?: DateOrder;
  readonly doubt?: string;
}

function dateInName(file: string, { date, two_digit_year }: LogSettings): FoundDate | undefined {
  const name = plainText(basename(file).normalize("NFC"));
  if (date?.name) return dateAtStart([...name].slice(date.name - 1).join(""), two_digit_year);
  // The folders may hold part of it, as in 2015/01/01.txt.
  return findDates(name, two_digit_year)[0] ?? findDates(plainText(file), two_digit_year)[0];
}

/** The date in each of the names that has one. */
export function readNameDates(
  files: readonly string[],
  log: LogSettings,
  today: IsoDate,
): Map<string, NameDate> {
  const found = files.flatMap((file) => {
    const date = dateInName(file, log);
    return date ? [{ file, ...date }] : [];
  });
  const dates = new Map<string, NameDate>();
  const order = log.name_date_order ?? log.date_order;
  for (const alike of Map.groupBy(found, ({ text }) => text.replace(/\d/g, "0")).values()) {
    const orders = possibleOrders(alike.map(({ readings }) => readings), { order, today });
    for (const { file, text, readings } of alike) {
      const own = orders.filter((one) => readings[one]);
      const candidates = [...new Set(own.map((one) => readings[one]!))];
      if (candidates.length === 1) dates.set(file, { date: candidates[0], candidates, order: own[0] });
      if (candidates.length <= 1) continue;
      const doubt = `In the name, ${describeOrders(text, readings, own, "date_order")}`;
      // Names are made to sort, so year first is the custom, and it is announced.
      const date = own.includes("ymd") ? readings.ymd : undefined;
      dates.set(file, {
        date,
        candidates,
        doubt: date ? `The date is taken to be ${date}. ${doubt}` : doubt,
      });
    }
  }
  return dates;
}
