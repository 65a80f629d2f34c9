// A programme's slots, in the table and in the editor.
import type { ProgrammeJson } from "../../routes/deliver/programmes.ts";
import { AircheckError } from "../../src/base/errors.ts";
import { addDays } from "../../src/time/broadcast_day.ts";
import { formatTimeOfDay } from "../../src/time/format.ts";
import { parseTimeOfDay } from "../../src/time/parse.ts";
import { iconButton } from "../ui/button.ts";
import { field, fill, h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { dateText } from "../ui/time_text.ts";
import { choice, textBox } from "../ui/form.ts";
import { common } from "./words.ts";

const t = messages({
  channel: ["Channel", "チャンネル"],
  days: ["Days", "曜日"],
  daily: ["Every day", "毎日"],
  from: ["From", "開始時刻"],
  to: ["To", "終了時刻"],
  badTime: ["Write it like 12:30:00 or 123000.", "12:30:00 または 123000 の形式で入力してください。"],
  noDay: ["Choose a day.", "曜日を選択してください。"],
  except: ["Leave out", "除外日"],
  addDate: ["Leave this day out", "除外日を追加"],
  putBack: [(date: string) => `Put ${date} back`, (date: string) => `${date} の除外を解除`],
  slot: [(count: number) => `Slot ${count}`, (count: number) => `放送枠 ${count}`],
  removeSlot: ["Remove this slot", "この放送枠を削除"],
  date: ["The date", "日付"],
  times: ["The times", "時刻"],
});

/** One slot as it is written in the settings file. */
export type SlotJson = ProgrammeJson["slots"][number];

/** What slots are shown with. */
export interface SlotContext {
  /** Titles by id. */
  readonly channels: Readonly<Record<string, string>>;
  readonly weekStart: "sunday" | "monday";
}

const KEYS = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"];
const A_SUNDAY = "2015-01-04";

function week({ weekStart }: SlotContext): { key: string; label: string }[] {
  return KEYS.map((_, index) => (index + Number(weekStart === "monday")) % 7)
    .map((day) => ({ key: KEYS[day], label: dateText(addDays(A_SUNDAY, day), { weekday: "short" }) }));
}

function daysOf({ days = KEYS }: SlotJson): Set<string> {
  return new Set(days.map((day) => day.trim().slice(0, 3).toLowerCase()));
}

/** `On air · Mon Thu 28:50:00–05:10:00`. */
export function slotText(slot: SlotJson, context: SlotContext): string {
  const days = week(context).filter(({ key }) => daysOf(slot).has(key)).map(({ label }) => label);
  const [from, to] = [slot.from, slot.to].map((time) => formatTimeOfDay(parseTimeOfDay(time)));
  return `${context.channels[slot.channel] ?? slot.channel} · ${
    days.length === 7 ? t.daily : days.join(" ")
  } ${from}–${to}`;
}

function timeField(slot: SlotJson, key: "from" | "to"): HTMLElement {
  function onchange(): void {
    try {
      slot[key] = input.value = formatTimeOfDay(parseTimeOfDay(input.value));
    } catch (error) {
      if (!(error instanceof AircheckError)) throw error;
      input.setCustomValidity(t.badTime);
    }
  }
  const attributes = { required: true, class: "mono", placeholder: "00:00:00", onchange };
  const input = textBox(slot[key], () => input.setCustomValidity(""), attributes);
  return field(t[key], input);
}

function dayButtons(slot: SlotJson, context: SlotContext): HTMLElement {
  const days = daysOf(slot);
  const buttons = week(context).map(({ key, label }) => {
    function onclick(): void {
      if (!days.delete(key)) days.add(key);
      button.ariaPressed = String(days.has(key));
      slot.days = week(context).map(({ key }) => key).filter((key) => days.has(key));
    }
    const button = h("button", { type: "button", "aria-pressed": days.has(key), onclick }, label);
    return button;
  });
  return h("div", { class: "field days" }, [
    h("span", {}, t.days),
    h("div", { class: "group", role: "group", "aria-label": t.days }, buttons),
  ]);
}

function exceptions(slot: SlotJson): HTMLElement {
  const chips = h("div", { class: "row" });
  const picker = h("input", { type: "date", "aria-label": t.except });
  function set(dates: string[]): void {
    slot.except = dates.length > 0 ? [...new Set(dates)].sort() : undefined;
    draw();
  }
  function draw(): void {
    const chip = (date: string): HTMLElement =>
      h(
        "span",
        { class: "badge" },
        date,
        iconButton("close", t.putBack(date), {
          class: "quiet small square",
          onclick: () => set(slot.except!.filter((other) => other !== date)),
        }),
      );
    fill(chips, slot.except?.map(chip));
  }
  // A day that is picked counts even if the button is forgotten, so it is taken when the box is left.
  function take(): void {
    if (picker.value) set([...slot.except ?? [], picker.value]);
    picker.value = "";
  }
  picker.addEventListener("focusout", take);
  picker.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    take();
  });
  draw();
  const add = iconButton("plus", t.addDate, { class: "square", onclick: take });
  return h(
    "div",
    { class: "field except" },
    h("span", {}, t.except),
    h("div", { class: "row" }, picker, add, chips),
  );
}

/** The controls of one slot. They change `slot` in place. */
export function slotEditor(
  slot: SlotJson,
  index: number,
  context: SlotContext,
  onRemove?: () => void,
): HTMLElement {
  const name = (key: "title" | "subtitle", placeholder: string): HTMLElement =>
    textBox(slot[key], (text) => slot[key] = text || undefined, { placeholder, maxlength: 200 });
  return h("fieldset", { class: "slot", "aria-label": t.slot(index + 1) }, [
    field(t.channel, choice(context.channels, slot.channel, (id) => slot.channel = id)),
    dayButtons(slot, context),
    timeField(slot, "from"),
    timeField(slot, "to"),
    field(common.trackTitle, name("title", t.date)),
    field(common.trackSubtitle, name("subtitle", t.times)),
    exceptions(slot),
    onRemove && iconButton("close", t.removeSlot, { class: "quiet square remove", onclick: onRemove }),
  ]);
}

/** Refuses, in the page's language, a slot that has no day. */
export function checkDays(slots: readonly SlotJson[]): void {
  const index = slots.findIndex((slot) => daysOf(slot).size === 0);
  if (index >= 0) throw new Error(`${t.slot(index + 1)}: ${t.noDay}`);
}
