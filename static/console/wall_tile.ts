import type { ChannelJson } from "../../routes/channels.ts";
import type { MeterJson } from "../../routes/recording/meters.ts";
import type { RecorderJson } from "../../routes/recording/status_json.ts";
import type { AlarmJson } from "../../src/monitor/alarm_json.ts";
import { withQuery } from "../ui/api.ts";
import { iconButton } from "../ui/button.ts";
import { h, setText } from "../ui/dom.ts";
import { channelLogo } from "../ui/logo.ts";
import { messages } from "../ui/messages.ts";
import { createMeter } from "../ui/meter.ts";
import { dateTimeText } from "../ui/time_text.ts";
import type { PageContext } from "../ui/page.ts";
import { stateOf } from "./recorders.ts";
import { createScope } from "./wall_scope.ts";
import { kindName } from "./words.ts";

const t = messages({
  listen: [(title: string) => `Listen to ${title}`, (title: string) => `${title} をモニター`],
  start: [(title: string) => `Start recording ${title}`, (title: string) => `${title} の録音を開始`],
  stop: [(title: string) => `Stop recording ${title}`, (title: string) => `${title} の録音を停止`],
  receiving: ["Receiving", "受信中"],
  archive: ["Playback only", "再生専用"],
  tone: ["Test signal", "テスト信号"],
  unknown: ["Unknown", "不明"],
  until: [(time: string) => `Audio up to ${time}`, (time: string) => `${time} まで録音あり`],
  since: [(time: string) => `Since ${time}`, (time: string) => `${time} から`],
  noAudio: ["No audio yet", "録音なし"],
});

/** All that a tile shows but its levels. */
interface TileState {
  readonly channel: ChannelJson;
  /** Absent for a channel that is not recorded here. */
  readonly recorder?: RecorderJson;
  readonly alarm?: AlarmJson;
  /** The server does not answer, so none of this can be trusted. */
  readonly isStale: boolean;
  readonly isHeard: boolean;
}

/** What a tile's buttons do. */
interface TileActions {
  listen(): void;
  command(command: "start" | "stop"): void;
}

/** One channel on the wall. */
export interface Tile {
  readonly element: HTMLElement;
  show(state: TileState): void;
  showLevels(reading?: MeterJson): void;
}

function badgeOf({ channel, recorder, alarm, isStale }: TileState): [text: string, tone: string] {
  if (isStale) return [t.unknown, ""];
  if (recorder && recorder.state !== "recording") return stateOf(recorder);
  if (alarm) return [kindName(alarm.kind), "danger"];
  if (recorder && channel.test_tone) return [t.tone, "warn"];
  return recorder ? stateOf(recorder) : channel.growing ? [t.receiving, "ok"] : [t.archive, ""];
}

/** A channel's state, meter and pictures, with its buttons. */
export function createTile(
  { id, title }: ChannelJson,
  { display, isAdmin, signal }: PageContext,
  { listen, command }: TileActions,
): Tile {
  const meter = createMeter({ redLineDb: display.meter_red_line, hasScale: true });
  const scopes = [createScope("waveform", signal), createScope("spectrum", signal)];
  const [badge, note, caption] = [
    h("span"),
    h("p", { class: "empty" }),
    h("small", { class: "truncate grow" }),
  ];
  const levels = h(
    "div",
    { class: "levels" },
    meter.element,
    h("div", {}, scopes.map(({ element }) => element)),
  );
  const small = { class: "quiet small square" };
  const hear = iconButton("speaker", t.listen(title), { ...small, onclick: listen });
  const start = iconButton("record", t.start(title), {
    class: `${small.class} record`,
    onclick: () => command("start"),
  });
  const stop = iconButton("stop", t.stop(title), { ...small, onclick: () => command("stop") });
  const logo = channelLogo(display, id, { onclick: () => hear.click() });
  const link = h("a", { href: withQuery("/", { channel: id }), title }, title);
  const element = h(
    "li",
    { class: "card tile", "data-channel": id },
    h("header", {}, logo, h("h2", { class: "truncate grow" }, link), badge),
    levels,
    note,
    h("footer", {}, caption, hear, isAdmin && [start, stop]),
  );

  const when = (time: string): string => dateTimeText(Date.parse(time), display.calendar);

  function show(state: TileState): void {
    const { channel: { growing, to }, recorder, isHeard } = state;
    const [text, tone] = badgeOf(state);
    setText(badge, text);
    badge.className = `badge ${tone}`;
    element.dataset.tone = tone;
    setText(caption, recorder?.stream_title ? `${id} · ${recorder.stream_title}` : id);
    setText(note, recorder ? t.since(when(recorder.since)) : to ? t.until(when(to)) : t.noAudio);
    levels.hidden = !recorder || recorder.state === "stopped" || recorder.state === "source-lost";
    note.hidden = !levels.hidden;
    const hadFocus = document.activeElement === start || document.activeElement === stop;
    start.hidden = recorder?.state !== "stopped";
    stop.hidden = !recorder || recorder.state === "stopped";
    if (hadFocus) (start.hidden ? stop : start).focus({ preventScroll: true });
    hear.ariaPressed = String(isHeard);
    hear.disabled = !isHeard && (recorder ? recorder.state !== "recording" : !growing);
  }

  function showLevels(reading?: MeterJson): void {
    meter.show(reading?.peak_db.map((peakDb, side) => ({ peakDb, rmsDb: reading.rms_db[side] })) ?? []);
    for (const scope of scopes) scope.draw(reading);
  }

  return { element, show, showLevels };
}
