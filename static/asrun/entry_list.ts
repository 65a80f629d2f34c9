// The rows. One is selected, for the buttons below; another may be current, because the playhead is in it.
import type { Calendar } from "../../src/time/broadcast_day.ts";
import { broadcastTime } from "../../src/time/format.ts";
import { h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { clockText, dateText } from "../ui/time_text.ts";
import type { Item } from "./item.ts";

const t = messages({
  entries: ["Log entries", "ログの項目"],
  skipped: ["Did not air", "未放送"],
  line: [(line: number) => `Line ${line}`, (line: number) => `${line} 行目`],
});

/** After the user scrolls, the list stays put for this long. */
const HANDS_OFF_MS = 8000;
const STEPS: Readonly<Record<string, number>> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 10,
  PageUp: -10,
  End: Infinity,
  Home: -Infinity,
};

/** What rows show beside their time and text. */
export interface RowStyle {
  readonly withDate: boolean;
  readonly withLog: boolean;
}

function lengthOf({ fromMs, toMs }: Item): string {
  if (fromMs === undefined || toMs === undefined) return "";
  const seconds = Math.round((toMs - fromMs) / 1000);
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

function drawRow(item: Item, index: number, style: RowStyle, calendar: Calendar): HTMLElement {
  const { fromMs, problem, line } = item;
  const date = style.withDate && fromMs !== undefined && dateText(broadcastTime(fromMs, calendar).date);
  const origin = [date, style.withLog && item.log].filter(Boolean).join(" · ");
  return h("div", {
    role: "option",
    id: `log-entry-${index}`,
    "aria-selected": false,
    class: item.aired === false ? "skipped" : undefined,
  }, [
    h("span", { class: "time" }, fromMs === undefined ? "--:--:--" : clockText(fromMs, calendar)),
    h("span", { class: "text" }, [
      item.text,
      item.aired === false && h("small", {}, h("span", { class: "badge warn" }, t.skipped)),
      origin && h("small", {}, origin),
      problem && h("small", { class: "error" }, `${t.line(line!)}: ${problem}`),
    ]),
    h("small", {}, lengthOf(item)),
  ]);
}

/** A list of entries that follows the playhead. */
export class EntryList {
  readonly element = h("div", {
    class: "log-entries",
    role: "listbox",
    tabindex: 0,
    "aria-label": t.entries,
  });
  readonly #calendar: Calendar;
  readonly #onSelect: () => void;
  #items: readonly Item[] = [];
  #style = "";
  #selected = -1;
  #current = -1;
  #mayScroll = true;
  #touchedAtMs = -Infinity;

  constructor(calendar: Calendar, onPlay: (item: Item) => void, onSelect: () => void) {
    this.#calendar = calendar;
    this.#onSelect = onSelect;
    const { element } = this;
    const selectAt = ({ target }: Event): boolean => {
      const row = (target as Element).closest("[role=option]");
      if (row) this.#select([...element.children].indexOf(row));
      return !!row;
    };
    // Dragging across a row selects its words, and plays nothing.
    element.onclick = (event) =>
      void (selectAt(event) && getSelection()!.isCollapsed && onPlay(this.selected!));
    element.oncontextmenu = (event) => void selectAt(event);
    element.onkeydown = (event) => this.#press(event, onPlay);
    // The list has no height to scroll in until its styles have come and its tab is in front.
    new ResizeObserver(() => this.#revealCurrent()).observe(element);
    for (const name of ["wheel", "touchmove", "pointerdown", "keydown"]) {
      element.addEventListener(name, () => this.#touchedAtMs = performance.now(), { passive: true });
    }
  }

  get selected(): Item | undefined {
    return this.#items[this.#selected];
  }

  /** Shows other items. The rows at the top that are the same stay, so that a growing log does not jump. */
  show(items: readonly Item[], style: RowStyle): void {
    const { element } = this;
    const selectedKey = this.selected?.key;
    const isSame = (item: Item, at: number): boolean =>
      this.#style === JSON.stringify(style) && item.key === items[at]?.key && item.to === items[at].to;
    const changed = this.#items.findIndex((item, at) => !isSame(item, at));
    const kept = changed < 0 ? this.#items.length : changed;
    while (element.children.length > kept) element.lastChild!.remove();
    for (let at = kept; at < items.length; at++) {
      element.append(drawRow(items[at], at, style, this.#calendar));
    }
    if (this.#current >= kept) this.#current = -1;
    if (kept === 0) [element.scrollTop, this.#touchedAtMs] = [0, -Infinity];
    [this.#items, this.#style] = [items, JSON.stringify(style)];
    element.hidden = items.length === 0;
    this.#select(items.findIndex(({ key }) => key === selectedKey));
  }

  /** Marks the row that the playhead is in. With `mayScroll`, the last one to have started is kept in view. */
  follow(playheadMs: number, mayScroll: boolean): void {
    this.#mayScroll = mayScroll;
    // The player rounds the time it starts from.
    const index = this.#items.findLastIndex(({ fromMs, aired }) =>
      aired !== false && fromMs !== undefined && fromMs <= playheadMs + 50
    );
    const { toMs = mayScroll ? Infinity : 0 } = this.#items[index] ?? {};
    const row = this.element.children[index] as HTMLElement | undefined;
    const isInside = playheadMs < toMs || index === this.#selected && !this.#items[index]?.to;
    if (row && row.hasAttribute("aria-current") !== isInside) row.ariaCurrent = isInside ? "true" : null;
    if (index === this.#current) return;
    this.element.children[this.#current]?.removeAttribute("aria-current");
    this.#current = index;
    this.#revealCurrent();
  }

  #revealCurrent(): void {
    const row = this.element.children[this.#current] as HTMLElement | undefined;
    if (row && this.#mayScroll && performance.now() - this.#touchedAtMs > HANDS_OFF_MS) {
      this.#reveal(row, 1 / 3);
    }
  }

  /** Scrolls this list alone: `scrollIntoView` would move the whole page on a phone. */
  #reveal(row: HTMLElement, shareAbove: number): void {
    const { scrollTop, clientHeight } = this.element;
    if (row.offsetTop >= scrollTop && row.offsetTop + row.offsetHeight <= scrollTop + clientHeight) return;
    this.element.scrollTop = row.offsetTop - (clientHeight - row.offsetHeight) * shareAbove;
  }

  #select(index: number): void {
    const rows = this.element.children;
    rows[this.#selected]?.setAttribute("aria-selected", "false");
    rows[this.#selected = index]?.setAttribute("aria-selected", "true");
    if (rows[index]) this.element.setAttribute("aria-activedescendant", rows[index].id);
    else this.element.removeAttribute("aria-activedescendant");
    this.#onSelect();
  }

  #press(event: KeyboardEvent, onPlay: (item: Item) => void): void {
    const step = STEPS[event.key];
    if (event.key === "Enter" && this.selected) onPlay(this.selected);
    else if (step) {
      const from = this.#selected < 0 ? this.#current : this.#selected;
      this.#select(Math.max(0, Math.min(this.#items.length - 1, from + step)));
      this.#reveal(this.element.children[this.#selected] as HTMLElement, step > 0 ? 1 : 0);
    } else return;
    event.preventDefault();
  }
}
