import { formatTimeOfDay } from "../../src/time/format.ts";
import { DAY_MS, SECOND_MS, type Span } from "../../src/time/span.ts";
import { iconButton } from "../ui/button.ts";
import { fill, h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { clockText } from "../ui/time_text.ts";
import { showError } from "../ui/toast.ts";
import { download } from "./download.ts";
import type { Player } from "./player.ts";
import { COVERAGE_KEYS, FAULTS } from "./state.ts";
import { trackWords } from "./track.ts";

const t = messages({
  heading: ["Gaps and dead air", "欠落と無音"],
  save: ["Download the hidden audio", "隠れた録音をダウンロード"],
  none: ["None found on this day.", "この日は見つかっていません。"],
  more: [(count: number) => `and ${count} more`, (count: number) => `ほか ${count} 件`],
});

const MAX_LISTED = 100;
/** What led up to a fault is heard first. */
const RUN_UP_MS = 3 * SECOND_MS;

/** Buttons that play and save audio which an overlap hides. */
function hiddenRow(player: Player, span: Span, candidate: number, canExport: boolean): HTMLElement {
  const play = (): void => player.play(Math.ceil(span.fromMs), { toMs: span.toMs, candidate });
  const save = (): Promise<void> => download(player, span, "mp3", candidate).catch(showError);
  return h("div", { class: "row hidden-audio" }, [
    h(
      "button",
      { class: "quiet small", onclick: play },
      trackWords.hidden + (candidate > 2 ? ` ${candidate - 1}` : ""),
    ),
    canExport && iconButton("download", t.save, { class: "quiet square small", onclick: save }),
  ]);
}

/** The day's gaps, dead air and other faults, each a button that plays it. On the strip a short one is a hairline. */
export function createIncidents(player: Player, canExport: boolean): HTMLElement {
  const list = h("div", { class: "scroll" });
  let drawn = "";
  player.watch([...COVERAGE_KEYS, "dayLevels", "date"], (state) => {
    const { gaps, dayLevels } = state;
    const { day, calendar } = player;
    const of = (
      spans: readonly (Span & { candidates?: number; reason?: string })[],
      name: string,
      label: string,
    ) =>
      spans.filter(({ fromMs, toMs }) => toMs > day.fromMs && fromMs < day.toMs).map((
        { fromMs, toMs, candidates = 1, reason },
      ) => ({
        toMs,
        candidates,
        title: name === "unreadable" ? `${label}: ${reason}` : label,
        fromMs: Math.max(fromMs, day.fromMs),
        to: toMs < day.toMs ? clockText(toMs, calendar) : formatTimeOfDay(calendar.dayStartMs + DAY_MS),
        name,
        label,
      }));
    const all = [
      ...of(gaps, "gap", trackWords.gap),
      ...of(dayLevels?.deadAir ?? [], "dead-air", trackWords.deadAir),
      ...FAULTS.flatMap((name) => of(state[name], name, trackWords[name])),
    ]
      .sort((a, b) => a.fromMs - b.fromMs);
    // Coverage is asked for again and again, and drawing the list anew would lose the focus.
    const shape = JSON.stringify(all);
    if (shape === drawn) return;
    drawn = shape;
    const buttons = all.slice(0, MAX_LISTED).flatMap(
      ({ fromMs, toMs, to, name, label, title, candidates }) => {
        const onclick = (): void => player.play(Math.max(day.fromMs, fromMs - RUN_UP_MS));
        const key = h("span", { class: `key ${name}`, role: "img", "aria-label": label });
        return [
          h(
            "button",
            { class: "quiet small", title, onclick },
            key,
            `${clockText(fromMs, calendar)} – ${to}`,
          ),
          ...Array.from(
            { length: candidates - 1 },
            (_, index) => hiddenRow(player, { fromMs, toMs }, index + 2, canExport),
          ),
        ];
      },
    );
    fill(list, buttons, all.length > MAX_LISTED && h("small", {}, t.more(all.length - MAX_LISTED)));
    if (all.length === 0) fill(list, h("small", {}, t.none));
  });
  return h("section", { class: "card incidents" }, h("h2", {}, t.heading), list);
}
