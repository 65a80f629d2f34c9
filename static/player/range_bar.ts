// IN and OUT, and all that can be done with what lies between them.
import { broadcastDate } from "../../src/time/broadcast_day.ts";
import { iconButton } from "../ui/button.ts";
import { h, setText } from "../ui/dom.ts";
import { icon, type IconName } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import { clockText, dateText, lengthText } from "../ui/time_text.ts";
import { showError } from "../ui/toast.ts";
import { commandButton, type Commands } from "./commands.ts";
import type { Command } from "./key_text.ts";
import type { Player } from "./player.ts";
import { preferences } from "./preferences.ts";
import { type End, mark, rangeOf, TENTH_MS } from "./range.ts";
import { readField, timeField } from "./time_field.ts";
import { readTypedEnd, readTypedTime } from "./typed_time.ts";
import { lengthOf } from "./view.ts";

const t = messages({
  range: ["Range", "範囲"],
  time: [(end: string) => `${end} time`, (end: string) => `${end} の時刻`],
  length: ["Length", "長さ"],
  play: ["Play range", "範囲内再生"],
  fast: ["Fast", "倍速"],
  find: ["Find other airings", "同じ音の放送を検索"],
  level: ["Level", "書き出しレベル"],
});

const UNSET = "--:--:--.-";

function createEnd(player: Player, end: End, name: string, [set, play]: readonly Command[]): HTMLElement {
  const { calendar } = player;
  const otherDay = h("small", { class: "badge warn" });

  function show(): void {
    const timeMs = player.state[end];
    const date = timeMs === undefined ? player.state.date : broadcastDate(timeMs, calendar);
    input.value = timeMs === undefined ? "" : clockText(timeMs, calendar, true);
    otherDay.hidden = date === player.state.date;
    setText(otherDay, dateText(date));
  }

  function commit(): void {
    if (input.value.trim() === "") return player.set({ [end]: undefined });
    const { inMs, date } = player.state;
    const timeMs = readField(
      input,
      (typed) =>
        end === "outMs" && inMs !== undefined
          ? readTypedEnd(typed, inMs, calendar, player.display.nowMs())
          : readTypedTime(typed, date, calendar, player.display.nowMs()),
    );
    if (timeMs !== undefined) mark(player, end, timeMs);
    // The box never shows a time other than the one that a download would use.
    show();
  }

  function step(event: KeyboardEvent): void {
    const way = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    const timeMs = player.state[end];
    if (event.key === "Escape") show();
    if (!way || timeMs === undefined) return;
    event.preventDefault();
    mark(player, end, timeMs + way * TENTH_MS * (event.shiftKey ? 10 : 1));
  }

  const input = timeField({
    "aria-label": t.time(name),
    placeholder: UNSET,
    onfocus: () => input.select(),
    onchange: commit,
    onkeydown: step,
  });
  player.watch([end, "date"], show);
  return h("div", { class: "end" }, [
    h("div", { class: "group" }, [
      commandButton(set, { class: "set" }, name, h("kbd", {}, set.keys[0])),
      input,
      commandButton(play, { class: "square" }, icon(end === "inMs" ? "fromMark" : "toMark")),
    ]),
    otherDay,
  ]);
}

function createLevelButton(): HTMLElement {
  const dot = h("span", { class: "dot warn" });
  const show = (): void => {
    const chosen = Object.entries(preferences.levelOptions);
    dot.hidden = chosen.length === 0;
    button.title = chosen.map((pair) => pair.join(" ")).join(", ");
  };
  const open = (): Promise<void> =>
    import("./level_dialog.ts").then((module) => module.showLevelDialog(t.level, show)).catch(showError);
  const button = h("button", { onclick: open }, t.level, dot);
  show();
  return button;
}

/** Builds it, with `share` at its end. */
export function createRangeBar(
  player: Player,
  commands: Commands,
  share: HTMLElement,
  onFind: () => void,
): HTMLElement {
  const find = iconButton("search", t.find, { class: "square", onclick: onFind });
  const length = h("b");
  const action = (
    command: Command | undefined,
    name: IconName,
    text: string,
  ): HTMLElement | undefined => {
    if (!command) return undefined;
    const key = h("kbd", {}, command.keys[0]);
    const button = commandButton(
      command,
      {},
      icon(name),
      text,
      key,
    );
    player.watch(["inMs", "outMs"], (state) => button.disabled = !rangeOf(state));
    return button;
  };
  player.watch(["inMs", "outMs"], (state) => {
    const range = rangeOf(state);
    find.disabled = !range;
    setText(length, range ? lengthText(lengthOf(range), true) : UNSET);
  });
  return h("section", { class: "card range-bar", "aria-label": t.range }, [
    h("div", { class: "row ends" }, [
      createEnd(player, "inMs", "IN", [commands.markIn, commands.playIn]),
      createEnd(player, "outMs", "OUT", [commands.markOut, commands.playOut]),
      h("div", { class: "row length" }, [
        h("small", {}, t.length),
        length,
        commandButton(commands.clear, { class: "quiet square small" }, icon("close")),
      ]),
    ]),
    h("div", { class: "row actions" }, [
      h(
        "div",
        { class: "group" },
        action(commands.playRange, "play", t.play),
        action(commands.playFast, "fast", t.fast),
        find,
      ),
      h("div", { class: "row downloads" }, [
        action(commands.mp3, "download", "MP3"),
        action(commands.wav, "download", "WAV"),
        commands.mp3 && createLevelButton(),
        share,
      ]),
    ]),
  ]);
}
