import { openDialog } from "../ui/dialog.ts";
import { field, h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { prefer, preferences } from "./preferences.ts";

const t = messages({
  about: [
    "These apply to downloads and to the audio URL. What is left empty follows the station's settings.",
    "ダウンロードと音声 URL に適用されます。空欄の項目は局の設定に従います。",
  ],
  gain: ["Gain (dB)", "音量変更 (dB)"],
  loudness: ["Loudness (LUFS)", "ラウドネス (LUFS)"],
  maximize: ["Maximize (dB)", "マキシマイズ (dB)"],
  attack: ["Attack (ms)", "アタック (ms)"],
  release: ["Release (ms)", "リリース (ms)"],
  gainHint: ["Louder or softer", "単純に増幅・減衰します"],
  loudnessHint: ["Such as -23 or -16", "例: -24、-16"],
  maximizeHint: ["Louder, without clipping", "歪ませずに増幅します"],
  attackHint: ["How fast the limiter acts", "増幅率が下がるまでの時間"],
  releaseHint: ["How fast it lets go", "増幅率が戻るまでの時間"],
  clear: ["Clear", "クリア"],
  apply: ["Apply", "適用"],
});

/** The least and the most that the server takes. */
const LIMITS = {
  gain: [-60, 40],
  loudness: [-50, -5],
  maximize: [0, 40],
  attack: [0, 1000],
  release: [0, 5000],
};

/** Lets the user choose the level options, and calls `onChange` if they do. */
export function showLevelDialog(title: string, onChange: () => void): void {
  const fields = (Object.keys(LIMITS) as (keyof typeof LIMITS)[]).map((name) => {
    const [min, max] = LIMITS[name];
    const input = h("input", {
      name,
      type: "number",
      step: "any",
      min,
      max,
      value: preferences.levelOptions[name],
    });
    return field(t[name], input, t[`${name}Hint`]);
  });
  const choose = (entries: [string, unknown][]): void => {
    prefer({
      levelOptions: Object.fromEntries(entries.map(([name, value]) => [name, String(Number(value))])),
    });
    dialog.close();
    onChange();
  };
  const form: HTMLFormElement = h(
    "form",
    {
      class: "stack",
      method: "dialog",
      onsubmit: () => choose([...new FormData(form)].filter(([, value]) => value)),
    },
    h("div", { class: "fields levels" }, fields),
    h("footer", {}, [
      h("button", { type: "button", onclick: () => choose([]) }, t.clear),
      h("button", { class: "primary" }, t.apply),
    ]),
  );
  const dialog = openDialog(title, h("p", { class: "muted" }, t.about), form);
  form.querySelector("input")!.focus();
}
