// Whether 01/02/15 is in January or February, by evidence alone.
import type { IsoDate } from "../../time/broadcast_day.ts";
import { DAY_MS } from "../../time/span.ts";
import { DATE_ORDERS, type DateOrder, type DateReadings } from "./date_text.ts";

/** What else is known about the dates. */
export interface OrderEvidence {
  /** The order that was set by hand. */
  readonly order?: DateOrder;
  readonly today: IsoDate;
  /** Days that the dates should lie near, the surest first: the one in the name, the day of writing. */
  readonly near?: readonly (IsoDate | undefined)[];
}

/** The number of days from one date to another, in either direction. */
export function daysApart(a: IsoDate, b: IsoDate): number {
  return Math.abs(Date.parse(a) - Date.parse(b)) / DAY_MS;
}

/** The orders that the evidence leaves, one for each different outcome. More than one is a true ambiguity. */
export function possibleOrders(all: readonly DateReadings[], evidence: OrderEvidence): DateOrder[] {
  const datesIn = (order: DateOrder): IsoDate[] => all.flatMap((readings) => readings[order] ?? []);
  if (evidence.order && datesIn(evidence.order).length > 0) return [evidence.order];
  const most = Math.max(...DATE_ORDERS.map((order) => datesIn(order).length));
  let orders = DATE_ORDERS.filter((order) => most > 0 && datesIn(order).length === most);
  const narrow = (fits: (dates: IsoDate[]) => boolean): void => {
    const fitting = orders.filter((order) => fits(datesIn(order).sort()));
    if (fitting.length > 0) orders = fitting;
  };
  narrow((dates) => dates.at(-1)! < evidence.today || daysApart(dates.at(-1)!, evidence.today) < 366);
  // Logs come day after day, and the wrong order scatters them over months or years.
  narrow((dates) => {
    const days = [...new Set(dates)];
    return days.length >= 3 && days.filter((day, at) => at && daysApart(day, days[at - 1]) <= 7).length >=
        (days.length - 1) * 0.8;
  });
  for (const day of evidence.near ?? []) {
    if (day) narrow((dates) => dates.some((date) => daysApart(date, day) <= 1));
  }
  const outcomes = orders.map((order) => datesIn(order).join());
  return orders.filter((_, at) => outcomes.indexOf(outcomes[at]) === at);
}

/** Says what a date can mean, and which setting decides it. */
export function describeOrders(
  text: string,
  readings: DateReadings,
  orders: DateOrder[],
  key: string,
): string {
  const dates = [...new Set(orders.flatMap((order) => readings[order] ?? []))];
  return `${text} can be ${dates.join(" or ")}. Set ${key} to ${
    orders.map((order) => `"${order}"`).join(" or ")
  } to decide it.`;
}
