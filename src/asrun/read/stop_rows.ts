// Some systems write one row as an item starts and another as it stops. The two are one airing.
import type { Item } from "./items.ts";
import { isNewestFirst } from "./midnight.ts";
import { plainText } from "./time_text.ts";

const START =
  /(?<![\p{L}\\/])(?:start(?:ed|ing)?|play(?:ed|ing)?|begin|on|in|open(?:ed)?|beginn|début|in[ií]cio|inizio|開始|再生|старт|начало)(?!\p{L})/giu;
const STOP =
  /(?<![\p{L}\\/])(?:stop(?:ped)?|end(?:ed)?|finish(?:ed)?|done|completed?|eof|off|out|closed?|ende|stopp|fin|fim|fine|終了|停止|стоп|конец)(?!\p{L})/giu;
/** In a log of starts and stops, such a row only makes an item ready. */
const LOAD = /^(?:(?:pre)?load(?:ed|ing)?|cued?|queued?)\b(?!.*\b(?:start|play))/i;
/** How many items may be playing at once, or have lost their stop rows. */
const MAX_OPEN = 20;

function textOf({ lines }: Item): string {
  // The event may be joined to its subject, as in TrackStarted.
  return plainText(lines[0] ?? "").replace(
    /(?:\b(?:play(?:back)?|track|item|song)|再生|送出|放送)(?=start|stop|end|開始|終了|停止)/gi,
    "",
  );
}

/** Whether an item has a word that would make it a stop row. */
export function mayBeStop(item: Item): boolean {
  return textOf(item).search(STOP) >= 0;
}

/** For each place where an item has one of `events`, its other words. A title may hold such a word too. */
function namesOf(item: Item, events: RegExp): string[][] {
  if (!item.start || item.aired === false) return [];
  const text = textOf(item);
  return [...text.matchAll(events)].map(({ 0: event, index }) =>
    `${text.slice(0, index)} ${text.slice(index + event.length)}`.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []
  );
}

/** A stop row may say less than its start, or add a length and a number of its own. */
function isSameName(started: readonly string[], stopped: readonly string[]): boolean {
  const isWithin = (some: readonly string[], all: readonly string[]): boolean =>
    some.every((word) => /^\d+s?$/.test(word) || all.includes(word));
  return isWithin(stopped, started) || (started.length > 0 && isWithin(started, stopped));
}

/** Each start row's stop row, and the stop rows that have no start. */
function findPairs(items: readonly Item[]): { stops: Map<Item, Item>; strays: Item[] } {
  const stops = new Map<Item, Item>();
  const strays: Item[] = [];
  const open: { item: Item; names: string[][] }[] = [];
  for (const item of items) {
    const [started, stopped] = [namesOf(item, START), namesOf(item, STOP)];
    const startBy = (isSame: typeof isSameName): number =>
      open.findLastIndex(({ names }) => names.some((name) => stopped.some((own) => isSame(name, own))));
    const exact = startBy((name, own) => name.join() === own.join());
    const at = exact >= 0 ? exact : startBy(isSameName);
    const isStopFirst = started.length === 0 || textOf(item).search(STOP) < textOf(item).search(START);
    if (at >= 0 && (exact >= 0 || isStopFirst)) stops.set(open.splice(at, 1)[0].item, item);
    else if (started.length > 0) open.push({ item, names: started });
    else if (stopped.length > 0) strays.push(item);
    if (open.length > MAX_OPEN) open.shift();
  }
  return { stops, strays };
}

/** The items with each stop row made the end of its start row, if the log is of that kind. */
export function pairStops(items: readonly Item[]): { items: readonly Item[]; doubt?: string } {
  const advice = "Set status to false to list every row as it is.";
  if (items.length > 1 && items.every(({ lines }) => /^STOP\b/.test(lines[0] ?? ""))) {
    return { items, doubt: `Every row is a stop row, so its time may be the end of its item. ${advice}` };
  }
  if (items.filter(mayBeStop).length < items.length / 5) return { items };
  const isReversed = isNewestFirst(items.flatMap(({ start }) => start?.ms ?? []));
  const { stops, strays } = findPairs(isReversed ? items.toReversed() : items);
  if (stops.size < items.length / 5) {
    const isCommon = (word: RegExp): boolean =>
      items.filter((item) => word.test(textOf(item))).length > items.length / 3;
    const isUnmatched = isCommon(/^START\b/i) && isCommon(/^(?:STOP|END)\b/i);
    return {
      items,
      doubt: isUnmatched ? `Its stop rows match no start rows, and count as entries. ${advice}` : undefined,
    };
  }
  // A title may end in "End". A stray stop row has the very word that the others have, in the same case.
  const words = new Set([...stops.values()].map((item) => textOf(item).match(STOP)![0]));
  const lone = strays.filter((item) => words.has(textOf(item).match(STOP)![0]));
  const loads = items.filter((item) => LOAD.test(textOf(item)));
  const gone = new Set([...stops.values(), ...lone, ...loads]);
  return {
    items: items.filter((item) => !gone.has(item)).map((item) =>
      stops.has(item) ? { ...item, end: stops.get(item)!.start } : item
    ),
    doubt: lone.length > 0
      ? `A stop row whose start is not in the same file is left out. ${advice}`
      : undefined,
  };
}
