// The tabs beside the player. They load after it, so that it never waits for them.
import { h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { createTabs } from "../ui/tabs.ts";
import { showError, toast } from "../ui/toast.ts";
import { download } from "./download.ts";
import type { CreatePanel, Panel, PlayerHandle } from "./panel.ts";
import type { Player } from "./player.ts";
import { preferences } from "./preferences.ts";
import { mark, rangeOf, requireRange } from "./range.ts";
import { lengthOf } from "./view.ts";

const t = messages({ noList: ["There is no disc list here.", "ディスクのリストは利用できません。"] });

const MODULES: readonly (() => Promise<{ createPanel: CreatePanel }>)[] = [
  () => import("../asrun/panel.ts"),
  () => import("../deliver/disc_panel.ts"),
  () => import("../notes/panel.ts"),
  () => import("../spots/panel.ts"),
];

function handleOf(player: Player, canExport: boolean): PlayerHandle {
  return {
    calendar: player.calendar,
    canExport,
    nowMs: player.display.nowMs,
    get state(): Player["state"] {
      return player.state;
    },
    range: () => rangeOf(player.state),
    channelTitle: (channelId) => player.state.channels.find(({ id }) => id === channelId)?.title ?? channelId,
    levelOptions: () => ({ ...preferences.levelOptions }),
    watch: (keys, listener) => player.watch(keys, listener),
    play: (fromMs, options) => player.play(fromMs, options),
    setRange(range): void {
      player.set({ inMs: range.fromMs, outMs: range.toMs });
      // Seen from further out, a spot is too thin to check or to trim.
      if (lengthOf(player.state.view) > 40 * lengthOf(range)) {
        player.look(range.fromMs, 8 * lengthOf(range), 0.4);
      }
    },
    clearRange: () => player.set({ inMs: undefined, outMs: undefined }),
    name: (span, title) => player.set({ named: { ...span, title, channelId: player.state.channelId } }),
    setIn: (timeMs) => mark(player, "inMs", timeMs),
    setOut: (timeMs) => mark(player, "outMs", timeMs),
    download: (span, extension) => download(player, span, extension),
    // Later owners are drawn on top, and a hold may span the whole day.
    setMarks: (owner, marks) =>
      player.set({ marks: { holds: [], log: [], ...player.state.marks, [owner]: marks } }),
  };
}

/** The panels' place, which goes if none has anything to offer, and the way to hand one the range. */
export function createPanels(
  player: Player,
  canExport: boolean,
): { element: HTMLElement; addRange(key: "F7" | "F8"): void; findRange(): void } {
  const tabs = createTabs();
  const element = h("aside", { class: "card panels" }, tabs.element);
  const handle = handleOf(player, canExport);
  const shown: { panel: Panel; bringForward(): void }[] = [];

  async function addAll(): Promise<void> {
    const loading = MODULES.map((load) =>
      load().then(({ createPanel }) => createPanel(handle)).catch(showError)
    );
    for await (const panel of loading) {
      if (panel) shown.push({ panel, bringForward: tabs.add(panel.title, panel.element) });
    }
    if (shown.length === 0) element.remove();
  }
  const added = addAll();

  async function addRange(key: "F7" | "F8"): Promise<void> {
    await added;
    const taker = shown.find(({ panel }) => panel.addRange);
    if (!taker) return toast(t.noList, "danger");
    if (!requireRange(player)) return;
    taker.bringForward();
    taker.panel.addRange!(key);
  }

  async function findRange(): Promise<void> {
    await added;
    const finder = shown.find(({ panel }) => panel.findRange);
    finder?.bringForward();
    finder?.panel.findRange?.();
  }
  return {
    element,
    addRange: (key) => void addRange(key).catch(showError),
    findRange: () => void findRange().catch(showError),
  };
}
