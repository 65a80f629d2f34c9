// The as-run log beside the player: the day on screen, or the results of a search.
import type { LogJson } from "../../routes/asrun/mod.ts";
import type { Panel, PlayerHandle, TimelineMark } from "../player/panel.ts";
import { api } from "../ui/api.ts";
import { fill, h, loadStyle, setText } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { dateText } from "../ui/time_text.ts";
import { followDay, type Listing } from "./day_feed.ts";
import { EntryList } from "./entry_list.ts";
import type { Item } from "./item.ts";
import { createNotices } from "./notices.ts";
import { createRowActions, takeRange } from "./row_actions.ts";
import { createSearchForm } from "./search_form.ts";
import { createSkimBar } from "./skim_bar.ts";

const t = messages({
  title: ["Log", "ログ"],
  which: ["Which log", "ログの種類"],
  all: ["All logs", "すべてのログ"],
  loading: ["Reading the log…", "ログを読み込み中…"],
  noLog: ["This channel has no as-run log.", "このチャンネルには送出ログがありません。"],
  noEntries: [(date: string) => `No entries on ${date}.`, (date: string) => `${date} の項目はありません。`],
  noMatch: ["Nothing matches on those days.", "この期間に該当する項目はありません。"],
});

function marksOf(items: readonly Item[], hits: readonly Item[]): TimelineMark[] {
  const hitKeys = new Set(hits.map(({ key }) => key));
  return items.flatMap(({ fromMs, toMs, text, key, aired }) =>
    fromMs === undefined || aired === false
      ? []
      : [{ fromMs, toMs, label: text.replaceAll("\n", " / "), isHighlighted: hitKeys.has(key) }]
  );
}

/** The log panel; undefined if no channel has a log. */
export async function createPanel(player: PlayerHandle): Promise<Panel | undefined> {
  const allLogs = await api<LogJson[]>("/api/logs");
  if (allLogs.length === 0) return undefined;
  loadStyle("asrun/panel.css");
  let names: string[] = [];
  let day: Listing | undefined;
  let results: Listing | undefined;
  /** A row of another day, whose end may be known once that day's log has come. */
  let awaitingEnd: { item: Item; inMs?: number } | undefined;
  let following = new AbortController();

  const actions = createRowActions(player);
  const list: EntryList = new EntryList(
    player.calendar,
    (item) => {
      if (item.fromMs !== undefined) player.play(item.fromMs);
      takeRange(player, item, day?.items ?? []);
      awaitingEnd = day ? undefined : { item, inMs: player.state.inMs };
    },
    () => actions.aimAt(list.selected, day?.items ?? []),
  );
  const logChoice = h("select", { "aria-label": t.which, onchange: () => draw() });
  const form = createSearchForm(player, logChoice, (found) => {
    results = found;
    draw();
  });
  const skim = createSkimBar(
    player,
    () => results ? form.query() : { from: player.state.date, log: logChoice.value || undefined },
  );
  const notices = createNotices();
  const empty = h("p", { class: "empty" });

  function emptyText(): string {
    if (names.length === 0) return t.noLog;
    const listing = results ?? day;
    if (!listing) return t.loading;
    if (listing.failure || listing.problems.some(({ level }) => level === "error")) return "";
    return results ? t.noMatch : t.noEntries(dateText(player.state.date));
  }

  function draw(): void {
    const dayItems = day?.items.filter(({ log }) => log === (logChoice.value || log)) ?? [];
    const items = results?.items ?? dayItems;
    list.show(items, { withDate: !!results, withLog: names.length > 1 && !logChoice.value });
    list.follow(player.state.playheadMs, !results);
    notices.show(results ?? day);
    empty.hidden = items.length > 0;
    skim.hidden = items.length === 0;
    setText(empty, emptyText());
    player.setMarks("log", marksOf(dayItems, results?.items ?? []));
  }

  player.watch(["channelId"], ({ channelId }) => {
    names = allLogs.filter(({ channel }) => channel === channelId).map(({ name }) => name);
    fill(
      logChoice,
      h("option", { value: "" }, t.all),
      names.map((name) => h("option", { value: name }, name)),
    );
    logChoice.hidden = names.length < 2;
    form.element.hidden = actions.element.hidden = names.length === 0;
    results = undefined;
    form.again();
  });
  player.watch(["channelId", "date"], ({ channelId, date }) => {
    following.abort();
    following = new AbortController();
    day = undefined;
    draw();
    if (names.length === 0) return;
    followDay(channelId, date, following.signal, (listing) => {
      day = listing;
      const { inMs, outMs } = player.state;
      if (awaitingEnd && awaitingEnd.inMs === inMs && outMs === undefined) {
        takeRange(player, awaitingEnd.item, day.items);
      }
      awaitingEnd = undefined;
      draw();
    });
  });
  player.watch(["playheadMs"], ({ playheadMs }) => list.follow(playheadMs, !results));

  const parts = [form.element, notices.element, list.element, empty, actions.element, skim];
  return { title: t.title, element: h("div", { class: "log-panel" }, parts) };
}
