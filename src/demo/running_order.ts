import { formatCsv } from "../files/csv.ts";
import { formatTimeOfDay } from "../time/format.ts";
import { BAR_SECONDS, type BarName } from "./bars.ts";

type Kind = "News" | "Talk" | "Music" | "Spot" | "Fault";

/** Something that aired. Times are seconds from midnight. */
interface Item {
  readonly from: number;
  readonly to: number;
  readonly kind: Kind;
  readonly title: string;
}

/** The archive runs from 11:00 to 13:00. */
export const AIRED = { from: 11 * 3600, to: 13 * 3600 } as const;

/** The spot that the demo has saved, to be found by its sound. It opens with the tone of the minute. */
export const SPOT: { readonly title: string; readonly bars: readonly BarName[] } = {
  title: "Acme: winter sale",
  bars: ["minute", "sale", "slogan", "offer", "address", "offer", "sale", "address", "slogan", "slogan"],
};

/** The log claims it four times. At 11:33 it is cut after six bars, and at 12:33 something else airs. */
const SPOT_BARS_AIRED: Readonly<Record<number, number>> = {
  [11 * 3600 + 33 * 60]: 6,
  [12 * 3600 + 33 * 60]: 0,
};

const HALF_HOUR: readonly [Kind, seconds: number, title: string][] = [
  ["News", 180, "News and weather"],
  ["Spot", 30, SPOT.title],
  ["Spot", 15, "さくら商店: 初売り"],
  ["Music", 225, "♪ Harbour Lights"],
  ["Talk", 150, "New Year greetings"],
  ["Music", 198, "♪ First Snow"],
  ["Spot", 30, "North Rail: holiday timetable"],
  ["Spot", 30, "Café Lumière: open all day"],
  ["Spot", 15, "Acme: last chance"],
  ["Talk", 243, "Listeners' letters"],
  ["Music", 252, "♪ 夜明けのワルツ"],
  ["Fault", 42, "Line from the outside broadcast lost"],
  ["Talk", 114, "Traffic"],
  ["Music", 216, "♪ The Long Way Home"],
  ["Spot", 60, "Acme: the year ahead"],
];

const BARS: Record<Kind, readonly BarName[]> = {
  News: ["talk"],
  Talk: ["talk"],
  Music: [...Array<BarName>(8).fill("verse"), ...Array<BarName>(4).fill("chorus")],
  Spot: ["jingle", "chorus"],
  Fault: ["silence"],
};

function layOut(): Item[] {
  const items: Item[] = [];
  for (let from: number = AIRED.from; from < AIRED.to; from = items.at(-1)!.to) {
    const [kind, seconds, title] = HALF_HOUR[items.length % HALF_HOUR.length];
    items.push({ from, to: from + seconds, kind, title });
  }
  return items;
}

const ITEMS = layOut();

/** The bar that starts at a time. Pips mark each minute, except in dead air. */
export function barAt(seconds: number): BarName {
  const { from, kind, title } = ITEMS.find(({ to }) => seconds < to)!;
  const index = (seconds - from) / BAR_SECONDS;
  if (title === SPOT.title && index < (SPOT_BARS_AIRED[from] ?? Infinity)) return SPOT.bars[index];
  if (kind !== "Fault" && seconds % 60 === 0) return "minute";
  if (kind !== "Fault" && seconds % 60 === 60 - BAR_SECONDS) return "pips";
  return BARS[kind][index % BARS[kind].length];
}

/** The as-run log, as a playout system would write it. */
export function asRunLog(): string {
  const time = (seconds: number): string => formatTimeOfDay(seconds * 1000);
  return formatCsv([
    ["Start", "End", "Title"],
    ...ITEMS.map(({ from, to, title }) => [time(from), time(to), title]),
  ]);
}
