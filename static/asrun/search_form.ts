// Searching a range of days, and the links to the report of what was found.
import type { SearchJson } from "../../routes/asrun/mod.ts";
import { messageOf } from "../../src/base/errors.ts";
import { addDays, broadcastDate, type IsoDate } from "../../src/time/broadcast_day.ts";
import { noteAsEntry } from "../notes/words.ts";
import type { PlayerHandle } from "../player/panel.ts";
import { api, withQuery } from "../ui/api.ts";
import { h, setText } from "../ui/dom.ts";
import { language, messages } from "../ui/messages.ts";
import type { Listing } from "./day_feed.ts";
import { toItem } from "./item.ts";
import type { SkimQuery } from "./skim_bar.ts";

const t = messages({
  search: ["Search the logs", "ログを検索"],
  from: ["First day", "開始日"],
  to: ["Last day", "終了日"],
  thisMonth: ["This month", "今月"],
  lastMonth: ["Last month", "先月"],
  searching: ["Searching…", "検索中…"],
  found: [
    (total: string) => total === "1" ? "1 match" : `${total} matches`,
    (total: string) => `${total} 件`,
  ],
  first: [(shown: string) => `, the first ${shown} shown`, (shown: string) => `(先頭の ${shown} 件を表示)`],
  report: ["Proof of airing", "放送確認書"],
});

const TYPING_PAUSE_MS = 250;
/** How far back from the day on screen a search goes, until the user says otherwise. */
const USUAL_DAYS = 30;

/** The first and last day of the month that holds `date`. */
function monthOf(date: IsoDate): [IsoDate, IsoDate] {
  const firstOf = (day: IsoDate): IsoDate => `${day.slice(0, 7)}-01`;
  return [firstOf(date), addDays(firstOf(addDays(firstOf(date), 31)), -1)];
}

/** The form. `onResults` gets undefined when the box is emptied; `again` repeats the search. */
export function createSearchForm(
  player: PlayerHandle,
  logChoice: HTMLSelectElement,
  onResults: (results: Listing | undefined) => void,
): { element: HTMLElement; again(): void; query(): SkimQuery } {
  const words = h("input", {
    type: "search",
    class: "grow",
    placeholder: t.search,
    "aria-label": t.search,
    maxlength: 200,
  });
  const [from, to] = [t.from, t.to].map((label) =>
    h("input", { type: "date", class: "grow", "aria-label": label })
  );
  const count = h("small", { class: "grow", role: "status" });
  const report = h("a", { class: "button small", target: "_blank" }, t.report);
  const csv = h("a", { class: "button small" }, "CSV");
  const links = h("div", { class: "group" }, report, csv);
  const today = (): IsoDate => broadcastDate(player.nowMs(), player.calendar);
  const preset = (label: string, days: () => IsoDate[]): HTMLElement =>
    h("button", {
      class: "small",
      onclick(): void {
        [from.value, to.value] = days();
        areDaysChosen = true;
        search();
      },
    }, label);
  const months = h("div", { class: "group" }, [
    preset(t.thisMonth, () => [monthOf(today())[0], today()]),
    preset(t.lastMonth, () => monthOf(addDays(monthOf(today())[0], -1))),
  ]);
  const more = h("div", { class: "log-range", hidden: true }, [
    h("div", { class: "row" }, from, "–", to),
    h("div", { class: "row log-results" }, months, links, count),
  ]);
  let asking = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;
  let areDaysChosen = false;

  const queryOf = (): SkimQuery => ({
    q: words.value,
    from: from.value || to.value || player.state.date,
    to: to.value,
    log: logChoice.value || undefined,
  });

  async function search(): Promise<void> {
    clearTimeout(timer);
    asking.abort();
    const { signal } = asking = new AbortController();
    const { channelId, date } = player.state;
    if (more.hidden && !areDaysChosen) {
      [from.value, to.value] = [addDays(date < today() ? date : today(), -USUAL_DAYS), today()];
    }
    more.hidden = words.value.trim() === "";
    if (more.hidden) return onResults(undefined);
    const query = queryOf();
    report.href = withQuery(`/app/proof/${channelId}`, query);
    csv.href = withQuery(`/api/channels/${channelId}/logs/report.csv`, query);
    setText(count, t.searching);
    try {
      const found = await api<SearchJson>(`/api/channels/${channelId}/logs/search`, { query, signal });
      const [total, shown] = [found.total, found.entries.length].map((number) =>
        (number + found.notes.length).toLocaleString(language)
      );
      setText(count, t.found(total) + (shown === total ? "" : t.first(shown)));
      links.hidden = found.total === 0;
      // A faulty row that does not match is no concern of this search.
      onResults({
        items: [...found.notes.map(noteAsEntry), ...found.entries].map(toItem),
        problems: found.problems.filter(({ level }) => level !== "warning"),
      });
    } catch (error) {
      if (signal.aborted) return;
      setText(count, "");
      links.hidden = true;
      onResults({ items: [], problems: [], failure: messageOf(error) });
    }
  }

  function onInput({ target }: Event): void {
    areDaysChosen ||= target === from || target === to;
    clearTimeout(timer);
    timer = setTimeout(search, TYPING_PAUSE_MS);
  }
  function onKey(event: KeyboardEvent): void {
    if (event.key === "Enter" && !event.isComposing) search();
  }
  const element = h(
    "search",
    { oninput: onInput, onkeydown: onKey },
    h("div", { class: "row" }, words, logChoice),
    more,
  );
  return { element, again: () => void search(), query: queryOf };
}
