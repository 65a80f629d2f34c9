// The top of the player: the day, the clock, the meter and the transport.
import { formatOffset } from "../../src/time/format.ts";
import { SECOND_MS, type Span } from "../../src/time/span.ts";
import { offsetAt } from "../../src/time/zone.ts";
import { iconButton } from "../ui/button.ts";
import { fill, h, setText } from "../ui/dom.ts";
import { icon } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import { dateText } from "../ui/time_text.ts";
import { showError } from "../ui/toast.ts";
import type { Clock } from "./clock.ts";
import { commandButton, type Commands } from "./commands.ts";
import { createLevelMeter } from "./level_meter.ts";
import type { Player } from "./player.ts";
import { prefer, preferences } from "./preferences.ts";
import { COVERAGE_KEYS, FAULTS, spanAt } from "./state.ts";
import { trackWords } from "./track.ts";

const t = messages({
  deck: ["Playback", "再生"],
  play: ["Play", "再生"],
  stop: ["Stop", "停止"],
  stopped: ["Stopped", "停止中"],
  loading: ["Loading", "読み込み中"],
  playing: ["Playing", "再生中"],
  live: ["Live", "ライブ"],
  latest: ["Latest", "最新"],
  speed: ["Speed", "再生速度"],
  volume: ["Volume", "音量"],
  options: ["Player options", "プレーヤーの設定"],
});

const SPEEDS = [0.5, 0.75, 1, 1.25, 1.5, 2, 3];
/** What is heard within this of the present counts as live. */
const LIVE_MS = 12 * SECOND_MS;

function statusOf({ state, display, playback }: Player): [text: string, tone: string] {
  const { playheadMs, isPlaying, isLoading, gaps, viewLevels } = state;
  if (isPlaying && state.candidate) return [trackWords.hidden, "warn"];
  if (spanAt(gaps, playheadMs)) return [trackWords.gap, "danger"];
  const fault = FAULTS.find((name) => spanAt<Span>(state[name], playheadMs));
  if (fault) return [trackWords[fault], fault === "doubtful" ? "warn" : "danger"];
  if (spanAt(viewLevels?.deadAir ?? [], playheadMs)) return [trackWords.deadAir, "warn"];
  if (!isPlaying) return [t.stopped, ""];
  if (isLoading) return [t.loading, "info"];
  return display.nowMs() - playheadMs < LIVE_MS + playback.liveBufferMs
    ? [t.live, "danger"]
    : [t.playing, "ok"];
}

function createStatus(player: Player, { skipGap }: Commands): HTMLElement {
  const text = h("span");
  const badge = h("span", {}, h("span", { class: "dot" }), text);
  const skip = commandButton(skipGap, { class: "small quiet" }, skipGap.label, icon("right"));
  player.watch(["playheadMs", "isPlaying", "isLoading", "candidate", ...COVERAGE_KEYS, "viewLevels"], () => {
    const [status, tone] = statusOf(player);

    if (text.textContent === status) return;
    text.textContent = status;
    badge.className = `badge ${tone}`;
    skip.hidden = ![trackWords.gap, trackWords.damaged, trackWords.unreadable].includes(status);
  });
  return h("div", { class: "row status" }, badge, skip, createVolume(player));
}

function createSpeed(player: Player): HTMLElement {
  const speeds = [...new Set([...SPEEDS, player.display.fast_speed])].sort((a, b) => a - b);
  const select: HTMLSelectElement = h(
    "select",
    { "aria-label": t.speed, title: t.speed, onchange: () => player.chooseSpeed(Number(select.value)) },
    speeds.map((speed) => new Option(`${speed}×`, String(speed))),
  );
  player.watch(["speed"], ({ speed }) => select.value = String(speed));
  return select;
}

function createVolume({ playback }: Player): HTMLElement {
  const apply = (): void => playback.elements.forEach((audio) => audio.volume = Number(slider.value) ** 2);
  const slider: HTMLInputElement = h("input", {
    type: "range",
    max: 1,
    step: 0.05,
    value: preferences.volume,
    "aria-label": t.volume,
    oninput: apply,
    onchange: () => prefer({ volume: Number(slider.value) }),
  });
  apply();
  return h("label", { class: "volume", title: t.volume }, icon("speaker"), slider);
}

function createTransport(player: Player, commands: Commands): HTMLElement {
  const toggle = commandButton(commands.toggle, { class: "primary toggle", "aria-label": undefined });
  const latest = commandButton(commands.latest, { class: "latest", "aria-label": undefined });
  player.watch(["isPlaying"], ({ isPlaying }) => {
    fill(toggle, icon(isPlaying ? "stop" : "play"), h("span", {}, isPlaying ? t.stop : t.play));
  });
  player.watch(["channels", "channelId"], () => {
    const { growing } = player.channel;
    fill(latest, h("span", { class: growing ? "dot danger" : "dot" }), growing ? t.live : t.latest);
  });
  const nudges = (way: "back" | "forward", steps: readonly (10 | 30 | 60)[]): HTMLElement =>
    h(
      "div",
      { class: "group" },
      steps.map((step) => {
        const command = commands[`${way}${step}`];
        return commandButton(
          command,
          {},
          `${way === "back" ? "−" : "+"}${step}`,
        );
      }),
    );
  const showOptions = (): Promise<void> =>
    import("./options_dialog.ts").then((module) => module.showOptionsDialog(t.options, player)).catch(
      showError,
    );
  return h("div", { class: "row transport" }, [
    h("div", { class: "row nudges" }, nudges("back", [60, 30, 10]), toggle, nudges("forward", [10, 30, 60])),
    latest,
    createSpeed(player),
    h("div", { class: "row push extras" }, [
      iconButton("sliders", t.options, { onclick: showOptions }),
      commandButton(commands.help, { class: "quiet square help" }, icon("keyboard")),
    ]),
  ]);
}

/** Builds it. `onDate` is called when the date is pressed. */
export function createDeck(
  player: Player,
  commands: Commands,
  clock: Clock,
  onDate: () => void,
): HTMLElement {
  const [title, date] = [h("h1", { class: "truncate" }), h("span")];
  player.watch(["channelId", "channels"], () => setText(title, player.channel.title));
  player.watch(["date"], (state) => setText(date, dateText(state.date)));
  // It tells the two passes of a repeated hour apart, and a visitor from afar whose time this is.
  const { timeZone } = player.calendar;
  const zone = h("small", { title: timeZone });
  player.watch(
    ["playheadMs"],
    (state) => setText(zone, `UTC${formatOffset(offsetAt(state.playheadMs, timeZone))}`),
  );
  return h("section", { class: "card deck", "aria-label": t.deck }, [
    h("div", { class: "heading" }, [
      title,
      zone,
      commandButton(commands.dayBefore, { class: "quiet square" }, icon("left")),
      h("button", { class: "quiet date", onclick: onDate }, icon("calendar"), date),
      commandButton(commands.dayAfter, { class: "quiet square" }, icon("right")),
    ]),
    clock.element,
    h("div", { class: "readings" }, createStatus(player, commands), createLevelMeter(player)),
    createTransport(player, commands),
  ]);
}
