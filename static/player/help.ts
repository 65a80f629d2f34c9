import { openDialog } from "../ui/dialog.ts";
import { h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { type Command, keyText } from "./key_text.ts";

const t = messages({
  typing: [
    "Type a time such as 120000 anywhere, then Enter to play from it, or F1 or F2 to make it IN or OUT.",
    "120000 のように時刻を入力し、Enter で再生、F1 / F2 で IN / OUT に指定します。",
  ],
  pointer: [
    "On the timeline, click to play, drag to set the range, and turn the wheel to zoom (with Shift, to scroll).",
    "タイムラインはクリックで再生、ドラッグで範囲指定、ホイールで拡大・縮小(Shift でスクロール)。",
  ],
});

/** Lists the keys. */
export function showHelp(title: string, commands: readonly (Command | undefined)[]): void {
  const rows = commands.map((command) =>
    command &&
    h(
      "div",
      {},
      h("dt", {}, command.label),
      h("dd", {}, command.keys.map((key) => h("kbd", {}, keyText(key)))),
    )
  );
  const dialog = openDialog(
    title,
    h("p", {}, t.typing, h("br"), t.pointer),
    h("dl", { class: "keys" }, rows),
  );
  dialog.classList.add("wide");
}
