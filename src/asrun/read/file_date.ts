// The date of a file whose rows have none: in its name, or on a line above the rows.
import { AircheckError } from "../../base/errors.ts";
import type { IsoDate } from "../../time/broadcast_day.ts";
import { describeOrders, type OrderEvidence, possibleOrders } from "./date_order.ts";
import { dateAtStart, type DateOrder, findDates } from "./date_text.ts";
import { indexesOfPlace } from "./positions.ts";
import type { WrittenDate } from "./items.ts";
import type { NameDate } from "./name_dates.ts";
import type { LogSettings } from "../settings.ts";
import type { Row, Table } from "./table.ts";
import { plainText } from "./time_text.ts";

/** Words before a date that say it is when the file was made. */
const MADE_ON =
  /(?:print|export|creat|generat|erstellt|gedruckt|run (?:on|at|date)|出力|作成|印刷)(?!.*\bfor\b)[^\d]{0,16}$/i;

/** A date above the rows. */
export interface TitleDate extends WrittenDate {
  readonly isWhenMade: boolean;
}

/** The date in the lines above the rows: the last that is not the day of printing, if there is one. */
export function findTitleDate(titles: readonly Row[], twoDigitYear?: boolean): TitleDate | undefined {
  const dates = titles.flatMap(({ plain, line }) => {
    // Six digits in a title are a date only where they are called one.
    const isLabelled = /date|datum|日付|放送日|^\W*\d{6}\W*$/i.test(plain);
    const found = findDates(plain, twoDigitYear ?? (isLabelled ? undefined : false))
      .map((date) => ({ ...date, line, isWhenMade: MADE_ON.test(plain.slice(0, date.index)) }));
    return found.find(({ isWhenMade }) => !isWhenMade) ?? found.slice(0, 1);
  });
  return dates.findLast(({ isWhenMade }) => !isWhenMade) ?? dates[0];
}

/** The date on the line, and at the place in it, that `date` is set to. */
export function dateOnLine(
  lines: readonly string[],
  table: Table,
  encoding: string,
  log: LogSettings,
): TitleDate {
  const { line = 1, ...place } = log.date!;
  const text = lines[line - 1] ?? "";
  const index = table.rows.findIndex((row) => row.line === line);
  const cell = index < 0
    ? undefined
    : table.columns.find((one) => one.place.column === place.column)?.cell(table.rows[index]);
  const found = place.character || place.byte
    ? indexesOfPlace(text, place, encoding)
      .map((from) => dateAtStart(plainText(text.slice(from)).trimStart(), log.two_digit_year)).find(Boolean)
    : findDates(place.column ? cell?.value ?? "" : plainText(text), log.two_digit_year)[0];
  if (found) return { ...found, line, isWhenMade: false };
  throw new AircheckError(
    "invalid",
    "There is no date where date says it is. Check date and two_digit_year.",
    {
      details: { line },
    },
  );
}

/** The one order that fits all of a file's dates. It throws if there are several. */
export function settleOrder(dates: readonly WrittenDate[], evidence: OrderEvidence): DateOrder {
  const orders = possibleOrders(dates.map(({ readings }) => readings), evidence);
  if (orders.length <= 1) return orders[0] ?? "ymd";
  const { text, readings, line } = dates.find(({ readings }) =>
    new Set(orders.map((order) => readings[order])).size > 1
  )!;
  const days = dates.flatMap(({ readings }) => orders.flatMap((order) => readings[order] ?? []));
  throw new AircheckError("invalid", describeOrders(text, readings, orders, "date_order"), {
    details: { line, days },
  });
}

/** A file's date, and what was assumed to get it. */
export interface FileDate {
  readonly date: IsoDate;
  /** As the `date` setting would say it. */
  readonly place: string;
  readonly doubt?: string;
  /** Other days that it could be. */
  readonly otherDates?: readonly IsoDate[];
}

/** Settles between the name and the title. It throws if neither gives a date. */
export function chooseFileDate(
  name: NameDate | undefined,
  title: TitleDate | undefined,
  evidence: OrderEvidence,
): FileDate {
  const titleDates = Object.values(title?.readings ?? {});
  const agreed = name?.candidates.filter((date) => titleDates.includes(date)) ?? [];
  if (agreed.length === 1) return { date: agreed[0], place: "in the name" };
  if (name?.date && !(name.doubt && title && !title.isWhenMade)) {
    const doubt = title && !title.isWhenMade
      ? `The date is taken from the name, but line ${title.line} says ${title.text}. ` +
        `Set date to { name = N } or { line = ${title.line} } to decide it.`
      : name.doubt;
    const otherDates = doubt ? [...name.candidates, ...title?.isWhenMade ? [] : titleDates] : [];
    return { date: name.date, place: "in the name", doubt, otherDates };
  }
  if (title && !(name && title.isWhenMade)) {
    const date = title.readings[settleOrder([title], evidence)]!;
    const doubt =
      `The only date, on line ${title.line}, seems to be when the file was made. Set date to accept it.`;
    return { date, place: `on line ${title.line}`, doubt: title.isWhenMade ? doubt : undefined };
  }
  throw new AircheckError(
    "invalid",
    name?.doubt ?? "There is no date in the name, above the rows or in them. Set date to where it stands.",
  );
}
