import type { ChannelJson } from "../../routes/channels.ts";
import { api } from "../ui/api.ts";
import { fill, h, setText } from "../ui/dom.ts";
import { icon } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import { showError } from "../ui/toast.ts";
import { type AlarmState, watchAlarms } from "./alarms.ts";
import { type PageContext, poll } from "../ui/page.ts";
import { commandRecorders, fetchRecorders } from "./recorders.ts";
import { LiveListener } from "./wall_listen.ts";
import { followMeters } from "./wall_meters.ts";
import { createTile, type Tile } from "./wall_tile.ts";
import { createViewControls } from "./wall_view.ts";

const t = messages({
  startAll: ["Start all", "全チャンネル開始"],
  stopAll: ["Stop all", "全チャンネル停止"],
  count: [
    (recording: number, all: number) => `${recording} of ${all} recording`,
    (recording: number, all: number) => `${all} チャンネル中 ${recording} チャンネル録音中`,
  ],
  nothing: ["Nothing is recorded on this server", "このサーバーは録音していません"],
  noChannels: [
    "There are no channels. An admin can add one under Settings.",
    "チャンネルがありません。管理者が「設定」から追加できます。",
  ],
});

const STATE_EVERY_MS = 1000;
const CHANNELS_EVERY_MS = 15_000;
/** With more channels than this, tiles are small enough for forty to fit one screen. */
const MOST_LARGE_TILES = 12;

/** The monitor wall. */
export async function createPage(context: PageContext): Promise<HTMLElement> {
  const { display, isAdmin, signal } = context;
  const fetchChannels = (): Promise<ChannelJson[]> => api("/api/channels", { signal });
  let [channels, recorders] = await Promise.all([fetchChannels(), fetchRecorders(signal)]);
  let known: AlarmState = { alarms: [], isUnreachable: false };
  let tiles = new Map<string, Tile>();
  let drawnChannels = "";
  let [askedTurn, shownTurn] = [0, 0];
  const wall = h("ul", { class: "wall" });
  const [dot, count] = [h("span"), h("b")];
  const listener = new LiveListener(draw, signal);
  const startAll = h(
    "button",
    { class: "record", onclick: () => command("start") },
    icon("record"),
    t.startAll,
  );
  const stopAll = h("button", { onclick: () => command("stop") }, icon("stop"), t.stopAll);
  const commands = h("div", { class: "row" }, startAll, stopAll);

  async function refresh(): Promise<void> {
    const turn = ++askedTurn;
    const fresh = await fetchRecorders(signal);
    // A poll from before a command may be answered after it.
    if (turn < shownTurn) return;
    [recorders, shownTurn] = [fresh, turn];
    draw();
  }

  function command(name: "start" | "stop", channel?: ChannelJson): void {
    commandRecorders(name, channel).then(refresh).catch(showError);
  }

  function layOut(): void {
    const wanted = JSON.stringify(channels.map(({ id, title }) => [id, title]));
    if (wanted === drawnChannels) return;
    drawnChannels = wanted;
    tiles = new Map(channels.map((channel) => [
      channel.id,
      createTile(channel, context, {
        listen: () => listener.toggle(channel.id),
        command: (name) => command(name, channel),
      }),
    ]));
    wall.classList.toggle("dense", channels.length > MOST_LARGE_TILES);
    const elements = [...tiles.values()].map(({ element }) => element);
    fill(wall, elements.length > 0 ? elements : h("li", { class: "card empty" }, t.noChannels));
  }

  function draw(): void {
    layOut();
    for (const channel of channels) {
      tiles.get(channel.id)!.show({
        channel,
        recorder: recorders.find(({ id }) => id === channel.id),
        alarm: known.alarms.find(({ subject }) => subject === channel.id),
        isStale: known.isUnreachable,
        isHeard: listener.channelId === channel.id,
      });
    }
    const recording = recorders.filter(({ state }) => state === "recording").length;
    const isKnown = recorders.length > 0 && !known.isUnreachable;
    setText(count, isKnown ? t.count(recording, recorders.length) : recorders.length > 0 ? "–" : t.nothing);
    dot.className = `dot ${!isKnown ? "" : recording === recorders.length ? "ok" : "danger"}`;
    commands.hidden = !isAdmin || recorders.length === 0;
    startAll.disabled = recorders.every(({ state }) => state !== "stopped");
    stopAll.disabled = recorders.every(({ state }) => state === "stopped");
  }

  draw();
  watchAlarms((state) => {
    known = state;
    draw();
  }, signal);
  poll(signal, STATE_EVERY_MS, refresh);
  poll(signal, CHANNELS_EVERY_MS, async () => channels = await fetchChannels());
  followMeters((id, reading) => tiles.get(id)?.showLevels(reading), signal);
  const summary = h("p", { class: "check summary" }, dot, count);
  const toolbar = h(
    "div",
    { class: "row" },
    summary,
    createViewControls(wall, display.wall_columns),
    commands,
  );
  return h("div", { class: "stack" }, toolbar, wall, listener.elements);
}
