import { broadcastDate } from "../../src/time/broadcast_day.ts";
import type { PlayerHandle } from "../player/panel.ts";
import { iconButton } from "../ui/button.ts";
import { h } from "../ui/dom.ts";
import type { IconName } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import { clockText, dateText, lengthText } from "../ui/time_text.ts";
import { textBox } from "../ui/form.ts";
import { common } from "./words.ts";
import { spanOf, type Track } from "./working_list.ts";

const t = messages({
  track: [(count: number) => `Track ${count}`, (count: number) => `トラック ${count}`],
  play: ["Play", "再生"],
  up: ["Move up", "上へ"],
  down: ["Move down", "下へ"],
  earlier: ["A day earlier", "前の日へ"],
  later: ["A day later", "次の日へ"],
  replace: ["Replace with the selected range", "選択範囲で上書き"],
});

/** What can be done with a track. */
export interface TrackActions {
  onRenamed(): void;
  move(by: number): void;
  shift(days: number): void;
  replace(): void;
  remove(): void;
}

/** One track of the list, with its names and its buttons. */
export function trackItem(
  player: PlayerHandle,
  track: Track,
  index: number,
  actions: TrackActions,
): HTMLElement {
  const { calendar } = player;
  const span = spanOf(track);
  const button = (name: IconName, label: string, onclick: () => void): HTMLElement =>
    iconButton(name, label, { class: "quiet small square", "data-action": name, onclick });
  const nameBox = (key: "title" | "subtitle", label: string): HTMLElement =>
    textBox(track[key], (text) => {
      track[key] = text || undefined;
      actions.onRenamed();
    }, { "aria-label": label, placeholder: label, maxlength: 200 });
  function play(): void {
    player.play(span.fromMs, { toMs: span.toMs, channelId: track.channel });
    player.setRange(span);
  }
  return h("li", { "aria-label": t.track(index + 1) }, [
    h("div", { class: "row when" }, [
      h("b", { class: "badge info" }, index + 1),
      h("span", {}, dateText(broadcastDate(span.fromMs, calendar))),
      h("span", { class: "mono" }, `${clockText(span.fromMs, calendar)}–${clockText(span.toMs, calendar)}`),
      h("span", { class: "muted push" }, lengthText(span.toMs - span.fromMs).replace(/^00:/, "")),
    ]),
    h(
      "div",
      { class: "names" },
      nameBox("title", common.trackTitle),
      nameBox("subtitle", common.trackSubtitle),
    ),
    h("div", { class: "row tools" }, [
      h("small", { class: "truncate grow" }, player.channelTitle(track.channel)),
      button("play", t.play, play),
      button("up", t.up, () => actions.move(-1)),
      button("down", t.down, () => actions.move(1)),
      button("left", t.earlier, () => actions.shift(-1)),
      button("right", t.later, () => actions.shift(1)),
      button("fit", t.replace, actions.replace),
      button("close", common.remove, actions.remove),
    ]),
  ]);
}
