import { MINUTE_MS, SECOND_MS } from "../../src/time/span.ts";
import { h } from "../ui/dom.ts";
import { icon } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import { commandButton, type Commands } from "./commands.ts";
import { createOverview } from "./overview.ts";
import type { Player } from "./player.ts";
import { FAULTS } from "./state.ts";
import { trackWords } from "./track.ts";
import { lengthOf } from "./view.ts";

const t = messages({
  zoom: ["Zoom", "表示範囲"],
  day: ["Day", "1日"],
  hour: ["1 h", "1時間"],
  tenMinutes: ["10 min", "10分"],
  minute: ["1 min", "1分"],
  seconds: ["10 s", "10秒"],
});

const ZOOMS = [
  [t.day, Infinity],
  [t.hour, 60 * MINUTE_MS],
  [t.tenMinutes, 10 * MINUTE_MS],
  [t.minute, MINUTE_MS],
  [t.seconds, 10 * SECOND_MS],
] as const;

/** The day's strip and the large timeline, with their key and the zoom. */
export function createTimeline(player: Player, commands: Commands, track: HTMLElement): HTMLElement {
  const zooms = ZOOMS.map(([label, zoomMs]) => {
    const button = h("button", { class: "small", onclick: () => player.look(player.timeMs, zoomMs) }, label);
    player.watch(["view"], ({ view }) => {
      button.ariaPressed = String(Math.abs(lengthOf(view) - Math.min(zoomMs, lengthOf(player.day))) < 1);
    });
    return button;
  });
  const key = (name: string, text: string): HTMLElement => h("span", { class: `key ${name}` }, text);
  const faultKeys = FAULTS.map((name) => {
    const element = key(name, trackWords[name]);
    player.watch([name], (state) => element.hidden = state[name].length === 0);
    return element;
  });
  const measuring = h("span", { class: "badge info measuring" }, trackWords.measuring);
  player.watch(["viewLevels"], ({ viewLevels }) => measuring.hidden = !viewLevels?.isPending);
  return h("section", { class: "card timeline", "aria-label": trackWords.timeline }, [
    createOverview(player),
    track,
    measuring,
    h("div", { class: "row" }, [
      h("small", { class: "row legend" }, [
        key("recorded", trackWords.recorded),
        key("gap", trackWords.gap),
        key("dead-air", trackWords.deadAir),
        ...faultKeys,
      ]),
      h("div", { class: "row push zoom", role: "group", "aria-label": t.zoom }, [
        commandButton(commands.zoomOut, { class: "small quiet square" }, icon("minus")),
        h("div", { class: "group" }, zooms),
        commandButton(commands.zoomIn, { class: "small quiet square" }, icon("plus")),
        commandButton(commands.zoomRange, { class: "small quiet square" }, icon("fit")),
      ]),
    ]),
  ]);
}
