import { formatTimeOfDay } from "../../src/time/format.ts";
import { DAY_MS, SECOND_MS, type Span } from "../../src/time/span.ts";
import { fill, h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { clockText } from "../ui/time_text.ts";
import type { Player } from "./player.ts";
import { trackWords } from "./track.ts";

const t = messages({
  heading: ["Gaps and dead air", "欠落と無音"],
  none: ["None found on this day.", "この日は見つかっていません。"],
  more: [(count: number) => `and ${count} more`, (count: number) => `ほか ${count} 件`],
});

const MAX_LISTED = 100;
/** What led up to a fault is heard first. */
const RUN_UP_MS = 3 * SECOND_MS;

/** The day's gaps and dead air, each a button that plays it. On the strip a short one is a hairline. */
export function createIncidents(player: Player): HTMLElement {
  const list = h("div", { class: "scroll" });
  let drawn = "";
  player.watch(["gaps", "dayLevels", "date"], ({ gaps, dayLevels }) => {
    const { day, calendar } = player;
    const of = (spans: readonly Span[], name: string, label: string) =>
      spans.filter(({ fromMs, toMs }) => toMs > day.fromMs && fromMs < day.toMs).map(({ fromMs, toMs }) => ({
        fromMs: Math.max(fromMs, day.fromMs),
        to: toMs < day.toMs ? clockText(toMs, calendar) : formatTimeOfDay(calendar.dayStartMs + DAY_MS),
        name,
        label,
      }));
    const all = [
      ...of(gaps, "gap", trackWords.gap),
      ...of(dayLevels?.deadAir ?? [], "dead-air", trackWords.deadAir),
    ]
      .sort((a, b) => a.fromMs - b.fromMs);
    // Coverage is asked for again and again, and drawing the list anew would lose the focus.
    const shape = JSON.stringify(all);
    if (shape === drawn) return;
    drawn = shape;
    const buttons = all.slice(0, MAX_LISTED).map(({ fromMs, to, name, label }) => {
      const onclick = (): void => player.play(Math.max(day.fromMs, fromMs - RUN_UP_MS));
      const key = h("span", { class: `key ${name}`, role: "img", "aria-label": label });
      return h(
        "button",
        { class: "quiet small", title: label, onclick },
        key,
        `${clockText(fromMs, calendar)} – ${to}`,
      );
    });
    fill(list, buttons, all.length > MAX_LISTED && h("small", {}, t.more(all.length - MAX_LISTED)));
    if (all.length === 0) fill(list, h("small", {}, t.none));
  });
  return h("section", { class: "card incidents" }, h("h2", {}, t.heading), list);
}
