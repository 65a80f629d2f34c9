// The cut list beside the player.
import type { SessionJson } from "../../routes/access/session.ts";
import type { DiscsJson } from "../../routes/deliver/discs.ts";
import { formatSpan } from "../../src/time/format.ts";
import { MINUTE_MS, totalMs } from "../../src/time/span.ts";
import type { Panel, PlayerHandle } from "../player/panel.ts";
import { api } from "../ui/api.ts";
import { confirmAction } from "../ui/dialog.ts";
import { fill, h, loadStyle, setText } from "../ui/dom.ts";
import { icon } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import { lengthText } from "../ui/time_text.ts";
import { showError, toast } from "../ui/toast.ts";
import { discOptions } from "./disc_options.ts";
import { showLists } from "./lists_dialog.ts";
import { type Makers, orderButtons } from "./order.ts";
import { trackItem } from "./track_item.ts";
import { fieldLabels } from "./words.ts";
import { keepWorking, restoreWorking, shifted, spanOf, type Track } from "./working_list.ts";

const t = messages({
  title: ["Disc", "ディスク"],
  add: ["Add the range", "選択範囲を追加"],
  lists: ["Lists…", "リスト…"],
  clear: ["Clear", "クリア"],
  clearing: ["Every track will be taken off this list.", "リストのトラックをすべて削除します。"],
  empty: [
    "Mark IN and OUT, then add the range as a track.",
    "IN と OUT を指定して、トラックとして追加します。",
  ],
  noRange: ["Mark IN and OUT first.", "先に IN と OUT を指定してください。"],
  full: ["A disc holds 99 tracks at most.", "トラックは 99 までです。"],
  tooLong: ["over 80 minutes", "80 分を超えています"],
  options: ["Titles and options", "タイトルとオプション"],
  days: ["Days to shift by", "ずらす日数"],
  shift: ["Shift all by days", "全体を日数分ずらす"],
});

function assemble(player: PlayerHandle, labels: readonly string[], makers: Makers): Panel {
  const { timeZone } = player.calendar;
  const working = restoreWorking();
  const [items, options, total] = [h("ol"), h("div", { class: "stack" }), h("span", { role: "status" })];
  const empty = h("p", { class: "empty" }, t.empty);

  function settle(): void {
    const { tracks, kind, copies } = working.list;
    const lengthMs = totalMs(tracks.map(spanOf));
    const isTooLong = kind === "audio" && lengthMs > 80 * MINUTE_MS;
    setText(
      total,
      `${lengthText(lengthMs)}${copies > 1 ? ` × ${copies}` : ""}${isTooLong ? `, ${t.tooLong}` : ""}`,
    );
    total.className = `badge ${isTooLong ? "danger" : ""}`;
    empty.hidden = tracks.length > 0;
    footer.hidden =
      clearer.hidden =
        tracks.length === 0;
    keepWorking(working);
  }
  /** Redraws the tracks. The focus stays on the same button of the track at `focusIndex`. */
  function setTracks(tracks: Track[], focusIndex?: number): void {
    const action = (document.activeElement as HTMLElement | null)?.dataset.action;
    working.list.tracks = tracks;
    fill(
      items,
      tracks.map((track, index) =>
        trackItem(player, track, index, {
          onRenamed: settle,
          move(by): void {
            if (tracks[index + by]) {
              setTracks(tracks.with(index, tracks[index + by]).with(index + by, track), index + by);
            }
          },
          shift: (days) => setTracks(tracks.with(index, shifted(track, days, timeZone)), index),
          replace: () => withRange((range) => setTracks(tracks.with(index, { ...track, ...range }), index)),
          remove: () => setTracks(tracks.toSpliced(index, 1), Math.min(index, tracks.length - 2)),
        })
      ),
    );
    items.children[focusIndex ?? -1]?.querySelector<HTMLElement>(`[data-action="${action}"]`)?.focus();
    settle();
  }
  function withRange(use: (track: Track) => void): void {
    const range = player.range();
    if (range) use({ channel: player.state.channelId, ...formatSpan(range, timeZone) });
    else toast(t.noRange, "danger");
  }
  function addRange(): void {
    if (working.list.tracks.length >= 99) return toast(t.full, "danger");
    withRange((track) => setTracks([...working.list.tracks, track]));
    items.lastElementChild?.scrollIntoView({ block: "nearest" });
  }
  function load(name: string, list: typeof working.list): void {
    Object.assign(working, { name, list });
    fill(options, discOptions(working, labels, makers, settle));
    setTracks(list.tracks);
  }
  const clear = (): void => load("", { ...working.list, titles: [], tracks: [] });

  const days = h("input", {
    type: "number",
    value: 7,
    min: -9999,
    max: 9999,
    required: true,
    "aria-label": t.days,
  });
  function shiftAll(event: Event): void {
    event.preventDefault();
    setTracks(working.list.tracks.map((track) => shifted(track, days.valueAsNumber, timeZone)));
  }
  const shifter = h("form", { class: "row shifter", onsubmit: shiftAll }, days, h("button", {}, t.shift));
  const clearer = h("button", {
    class: "quiet",
    onclick: async () => await confirmAction(t.title, t.clearing, t.clear) && clear(),
  }, t.clear);
  const listNow = (): typeof working.list => ({
    ...working.list,
    levels: { ...working.list.levels, ...player.levelOptions() },
  });
  const orders = orderButtons(makers, listNow, () => working.clearsAfterOrder && clear());
  const details = h("details", {}, h("summary", {}, t.options), options);
  const footer = h(
    "div",
    { class: "stack making" },
    h("div", { class: "row sum" }, shifter, total),
    details,
    h("div", { class: "row" }, orders),
  );
  load(working.name, working.list);
  const element = h("div", { class: "disc-panel" }, [
    h("div", { class: "row bar" }, [
      h("button", { class: "primary", onclick: addRange }, icon("plus"), t.add, h("kbd", {}, "F7")),
      h("button", { onclick: () => showLists(working, makers.isAdmin, load).catch(showError) }, t.lists),
      clearer,
    ]),
    h("div", { class: "tracks" }, empty, items),
    footer,
  ]);
  return { title: t.title, element, addRange };
}

/** The panel, for a visitor who may take audio away. */
export async function createPanel(player: PlayerHandle): Promise<Panel | undefined> {
  if (!player.canExport) return undefined;
  loadStyle("deliver/disc_panel.css");
  const [discs, session] = await Promise.all([
    api<DiscsJson>("/api/discs"),
    api<SessionJson>("/api/session"),
  ]);
  return assemble(player, fieldLabels(discs.labels), { ...discs, isAdmin: session.user?.role === "admin" });
}
