import type { EverydaySetting } from "../../src/settings/edit_everyday.ts";
import { h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { choiceNames, hints, labels } from "./settings_words.ts";

// The server gives its reason in English only, so in Japanese the hint says what would be right.
const t = messages({
  fault: [
    (reason: string, _hint: string) => reason,
    (reason: string, hint: string) => `値が正しくありません。${hint || reason}`,
  ],
});

/** The id of the list of sound cards that the device field offers. */
export const CARD_LIST_ID = "sound-cards";

/** A setting's channel, which is empty for the station's own, and its key within. */
export function splitKey(key: string): { channelId: string; name: string } {
  const [, channelId = "", name] = /^(?:channels\.([^.]+)\.)?(.*)$/.exec(key)!;
  return { channelId, name };
}

function textOf(value: unknown): string {
  return Array.isArray(value) ? value.join(", ") : String(value ?? "");
}

/** What a setting's control shows for the value in the file. */
export function savedText({ value, choices, default: standard }: EverydaySetting): string {
  return textOf(choices ? value ?? standard : value);
}

/** The value that typed text stands for. What is no number goes as text, for the server to refuse by name. */
export function valueOf({ key, type, choices }: EverydaySetting, typed: string): unknown {
  if (choices) return choices.find((choice) => String(choice) === typed);
  // A Japanese input method gives full-width digits, and a long-vowel mark for the minus key.
  const isName = /\.(title|device)$/.test(key);
  const text = (isName ? typed : typed.normalize("NFKC").replace(/^\s*[−ー]/, "-")).trim();
  if (text === "") return null;
  if (type === "string") return text;
  const numbers = (type === "list" ? text.split(/[\s,、]+/) : [text]).map(Number);
  return !numbers.every(Number.isFinite) ? text : type === "list" ? numbers : numbers[0];
}

/** A setting's control, showing `text`, with its label and its hint or `fault`. */
export function drawField(
  setting: EverydaySetting,
  { text, fault, onInput }: { text: string; fault?: string; onInput(text: string): void },
): HTMLElement {
  const { key, choices } = setting;
  const { channelId, name } = splitKey(key);
  const mark = (): boolean => element.classList.toggle("changed", control.value !== savedText(setting));
  const oninput = (): void => {
    onInput(control.value);
    mark();
  };
  const common = { id: key, name: key, "aria-invalid": !!fault, "aria-describedby": `${key}:note`, oninput };
  const options = choices?.map(String).map((value) =>
    h("option", { value, selected: value === text }, choiceNames[value] ?? value)
  );
  const control = options ? h("select", common, options) : h("input", {
    ...common,
    value: text,
    placeholder: name === "title" ? channelId : textOf(setting.default),
    autocomplete: "off",
    spellcheck: "false",
    list: name === "source.device" && CARD_LIST_ID,
  });
  const element = h(
    "div",
    { class: "field" },
    h("span", {}, h("label", { for: key, title: key }, labels[name])),
    control,
    h(
      "small",
      { id: `${key}:note`, class: fault && "error" },
      fault ? t.fault(fault, hints[name] ?? "") : hints[name],
    ),
  );
  mark();
  return element;
}
