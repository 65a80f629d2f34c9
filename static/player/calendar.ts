import { addDays, broadcastDate, type IsoDate, weekdayOf } from "../../src/time/broadcast_day.ts";
import { iconButton } from "../ui/button.ts";
import { fill, h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { dateText } from "../ui/time_text.ts";
import type { Player } from "./player.ts";

const t = messages({
  calendar: ["Calendar", "カレンダー"],
  month: ["Month", "月"],
  before: ["Previous month", "前の月"],
  after: ["Next month", "次の月"],
  recorded: [", recorded", " 録音あり"],
});

const KEY_DAYS: Readonly<Record<string, number>> = {
  ArrowLeft: -1,
  ArrowRight: 1,
  ArrowUp: -7,
  ArrowDown: 7,
  PageUp: -28,
  PageDown: 28,
};

function monthOf(date: IsoDate): IsoDate {
  return `${date.slice(0, 7)}-01`;
}

/** A month in which the recorded days are marked. It is one tab stop, and the arrow keys move within it. */
export function createCalendar(player: Player, onChosen: () => void): HTMLElement {
  const { display } = player;
  /** The day that has the tab stop. Its month is the one shown. */
  let cursor = player.state.date;

  function dayButton(date: IsoDate, isRecorded: boolean, today: IsoDate): HTMLElement {
    const classes = { recorded: isRecorded, outside: monthOf(date) !== monthOf(cursor) };
    return h("button", {
      class: Object.entries(classes).flatMap(([name, isSet]) => isSet ? [name] : []).join(" "),
      tabindex: date === cursor ? 0 : -1,
      "aria-label": dateText(date, { dateStyle: "full" }) + (isRecorded ? t.recorded : ""),
      "aria-pressed": date === player.state.date,
      "aria-current": date === today ? "date" : undefined,
      onclick(): void {
        player.chooseDate(date);
        onChosen();
      },
    }, Number(date.slice(8)));
  }

  function show(date: IsoDate): void {
    cursor = date;
    const month = monthOf(date);
    const first = addDays(month, -((weekdayOf(month) + (display.week_start === "monday" ? 6 : 0)) % 7));
    const dates = Array.from({ length: 42 }, (_, index) => addDays(first, index));
    const [recorded, today] = [new Set(player.state.days), broadcastDate(display.nowMs(), player.calendar)];
    const hadFocus = grid.contains(document.activeElement);
    fill(
      grid,
      dates.slice(0, 7).map((day) =>
        h("small", { "aria-hidden": true }, dateText(day, { weekday: "narrow" }))
      ),
      dates.map((day) => dayButton(day, recorded.has(day), today)),
    );
    if (hadFocus) grid.querySelector<HTMLElement>("[tabindex='0']")!.focus();
    const listed = [...new Set([...recorded, date, today].map(monthOf))].sort().reverse();
    fill(months, listed.map((each) => new Option(dateText(each, { year: "numeric", month: "long" }), each)));
    months.value = month;
  }

  function move(event: KeyboardEvent): void {
    if (!(event.key in KEY_DAYS)) return;
    event.preventDefault();
    show(addDays(cursor, KEY_DAYS[event.key]));
  }

  const grid = h("div", { class: "days", onkeydown: move });
  const months: HTMLSelectElement = h("select", {
    "aria-label": t.month,
    onchange: () => show(months.value),
  });
  const turn = (days: number) => (): void => show(monthOf(addDays(monthOf(cursor), days)));
  player.watch(["date"], ({ date }) => show(date));
  player.watch(["days"], () => show(cursor));
  return h("section", { class: "card calendar", "aria-label": t.calendar }, [
    h("div", { class: "months" }, [
      iconButton("left", t.before, { onclick: turn(-1) }),
      months,
      iconButton("right", t.after, { onclick: turn(31) }),
    ]),
    grid,
  ]);
}
