// Everything that the player does at a key or a button. The keys from F1 to F12 are AirPlay's.
import { addDays } from "../../src/time/broadcast_day.ts";
import { SECOND_MS } from "../../src/time/span.ts";
import { type Attributes, type Child, h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { showError } from "../ui/toast.ts";
import type { Clock } from "./clock.ts";
import { download } from "./download.ts";
import { type Command, keyText } from "./key_text.ts";
import type { Player } from "./player.ts";
import { type End, mark, requireRange, TENTH_MS } from "./range.ts";
import { lengthOf, shareOf } from "./view.ts";

const t = messages({
  toggle: ["Play or stop", "再生 / 停止"],
  stop: ["Stop", "停止"],
  back: [(seconds: number) => `Back ${seconds} s`, (seconds: number) => `${seconds} 秒戻る`],
  forward: [(seconds: number) => `Forward ${seconds} s`, (seconds: number) => `${seconds} 秒進む`],
  latest: ["Jump to live", "ライブへ移動"],
  skipGap: ["Next recording", "次の録音へ"],
  dayBefore: ["Previous day", "前の日"],
  dayAfter: ["Next day", "次の日"],
  channel: ["Next channel", "次のチャンネル"],
  zoomIn: ["Zoom in", "拡大"],
  zoomOut: ["Zoom out", "縮小"],
  zoomRange: ["Zoom to the range", "範囲に合わせる"],
  markIn: ["Set IN", "IN を指定"],
  markOut: ["Set OUT", "OUT を指定"],
  playRange: ["Play the range", "範囲内再生"],
  playFast: ["Play the range fast", "倍速再生"],
  mp3: ["Download as MP3", "MP3 でダウンロード"],
  wav: ["Download as WAV", "WAV でダウンロード"],
  disc: ["Add to the disc list", "ディスクのリストに追加"],
  goIn: ["Go to IN", "IN 位置に移動"],
  playIn: ["Play from IN", "IN 位置から再生"],
  goOut: ["Go to OUT", "OUT 位置に移動"],
  playOut: ["Play up to OUT", "OUT 前から再生"],
  clear: ["Clear IN and OUT", "IN と OUT を消去"],
  help: ["Keyboard shortcuts", "キーボード操作"],
});

/** How much is heard before OUT. */
const RUN_UP_MS = 5 * SECOND_MS;

/** What the commands act on besides the player. */
export interface Parts {
  readonly clock: Clock;
  readonly canExport: boolean;
  addRange(key: "F7" | "F8"): void;
}

function command(label: string, keys: string, run: () => void): Command {
  return { label, keys: keys.split(" "), run };
}

function rangeCommands(player: Player, { clock, canExport, addRange }: Parts) {
  const markNow = (end: End) => (): void => {
    const timeMs = clock.takeTime(end);
    if (timeMs !== undefined) mark(player, end, timeMs);
  };
  const at = (end: End, run: (timeMs: number) => void) => (): void => {
    const timeMs = player.state[end];
    if (timeMs === undefined) requireRange(player);
    else run(timeMs);
  };
  const playRange = (speed?: number) => (): void => {
    const range = requireRange(player);
    if (range) player.play(range.fromMs, { toMs: range.toMs, speed });
  };
  const save = (extension: "mp3" | "wav") => (): void => {
    const range = requireRange(player);
    if (range) download(player, range, extension).catch(showError);
  };
  const playUpTo = (toMs: number): void =>
    player.play(Math.max(toMs - RUN_UP_MS, player.state.inMs ?? -Infinity), { toMs });
  const exporting = (label: string, keys: string, run: () => void): Command | undefined =>
    canExport ? command(label, keys, run) : undefined;
  return {
    markIn: command(t.markIn, "F1 I", markNow("inMs")),
    markOut: command(t.markOut, "F2 O", markNow("outMs")),
    playRange: command(t.playRange, "F3 R", playRange()),
    playFast: command(t.playFast, "F4 F", playRange(player.display.fast_speed)),
    mp3: exporting(t.mp3, "F5 M", save("mp3")),
    wav: exporting(t.wav, "F6 W", save("wav")),
    disc: exporting(t.disc, "F7 D", () => addRange("F7")),
    publisher: exporting(t.disc, "F8 A", () => addRange("F8")),
    goIn: command(t.goIn, "F9 Shift+I", at("inMs", (timeMs) => player.seek(timeMs))),
    playIn: command(t.playIn, "F10 P", at("inMs", (timeMs) => player.play(timeMs))),
    goOut: command(t.goOut, "F11 Shift+O", at("outMs", (timeMs) => player.seek(timeMs))),
    playOut: command(t.playOut, "F12 U", at("outMs", playUpTo)),
    clear: command(t.clear, "X", () => player.set({ inMs: undefined, outMs: undefined })),
  };
}

function viewCommands(player: Player) {
  const zoom = (factor: number) => (): void => {
    const { view, playheadMs } = player.state;
    const share = shareOf(view, playheadMs);
    const isShown = share >= 0 && share <= 1;
    player.look(
      isShown ? playheadMs : (view.fromMs + view.toMs) / 2,
      lengthOf(view) * factor,
      isShown ? share : 0.5,
    );
  };
  return {
    dayBefore: command(t.dayBefore, "[", () => player.chooseDate(addDays(player.state.date, -1))),
    dayAfter: command(t.dayAfter, "]", () => player.chooseDate(addDays(player.state.date, 1))),
    channel: command(t.channel, "C", () => {
      const { channels } = player.state;
      player.chooseChannel(channels[(channels.indexOf(player.channel) + 1) % channels.length].id);
    }),
    zoomIn: command(t.zoomIn, "+ =", zoom(0.5)),
    zoomOut: command(t.zoomOut, "-", zoom(2)),
    zoomRange: command(t.zoomRange, "Z", () => {
      const range = requireRange(player);
      if (!range) return;
      if (shareOf(player.day, range.fromMs) < 0 || shareOf(player.day, range.fromMs) >= 1) {
        player.seek(range.fromMs);
      }
      player.look((range.fromMs + range.toMs) / 2, lengthOf(range) * 1.4);
    }),
  };
}

/** The player's commands by name. Those for downloads are undefined where they are not allowed. */
export function createCommands(player: Player, parts: Parts) {
  const nudge = (ms: number, key: string): Command =>
    command(
      (ms < 0 ? t.back : t.forward)(Math.abs(ms) / SECOND_MS),
      key,
      () => player.seek(player.timeMs + ms),
    );
  const skipGap = (): void => {
    const next = player.state.spans.find(({ fromMs }) => fromMs > player.timeMs + TENTH_MS);
    // From the end of a day that has no more, the server finds the next recording.
    player.play(next ? Math.ceil(next.fromMs) : player.day.toMs);
  };
  const commands = {
    toggle: command(t.toggle, "Space", () => player.toggle()),
    stop: command(t.stop, "Escape", () => player.stop()),
    back10: nudge(-10_000, "ArrowLeft"),
    forward10: nudge(10_000, "ArrowRight"),
    back30: nudge(-30_000, "Shift+ArrowLeft"),
    forward30: nudge(30_000, "Shift+ArrowRight"),
    back60: nudge(-60_000, "PageUp"),
    forward60: nudge(60_000, "PageDown"),
    backTenth: nudge(-TENTH_MS, ","),
    forwardTenth: nudge(TENTH_MS, "."),
    latest: command(t.latest, "L", () => player.playLatest()),
    skipGap: command(t.skipGap, "N", skipGap),
    ...viewCommands(player),
    ...rangeCommands(player, parts),
    help: command(t.help, "?", () => {
      import("./help.ts").then(({ showHelp }) => showHelp(t.help, Object.values(commands))).catch(showError);
    }),
  };
  return commands;
}

/** The commands there are. */
export type Commands = ReturnType<typeof createCommands>;

/** A button that runs a command, with its keys in its tooltip. Give it a label if it shows no words. */
export function commandButton(
  { label, keys, run }: Command,
  attributes: Attributes,
  ...content: Child[]
): HTMLButtonElement {
  const title = `${label} (${keys.map(keyText).join(", ")})`;
  const name = content.some((child) => typeof child === "string") ? undefined : label;
  return h("button", { type: "button", title, "aria-label": name, onclick: run, ...attributes }, content);
}
