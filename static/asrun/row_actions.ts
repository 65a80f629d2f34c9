// The buttons that act on the selected row.
import { HOUR_MS, type Span } from "../../src/time/span.ts";
import type { PlayerHandle } from "../player/panel.ts";
import { copyText } from "../ui/clipboard.ts";
import { type Child, h } from "../ui/dom.ts";
import { icon } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import { showError, toast } from "../ui/toast.ts";
import type { Item } from "./item.ts";

const t = messages({
  selected: ["Selected entry", "選択した項目"],
  setIn: ["Set IN to its start", "開始時刻を IN に設定"],
  setOut: ["Set OUT to its end", "終了時刻を OUT に設定"],
  setBoth: ["Set both IN and OUT to it", "IN と OUT の両方に設定"],
  both: ["Both", "両方"],
  copy: ["Copy its text", "文字列をコピー"],
  copied: ["Copied.", "コピーしました。"],
  notCopied: ["The browser would not copy it.", "コピーできませんでした。"],
  download: [(type: string) => `Download its clip as ${type}`, (type: string) => `${type} でダウンロード`],
});

/** An entry with no end lasts until the next one of its log, if that comes within the hour. */
function spanOf({ log, fromMs, toMs }: Item, dayItems: readonly Item[]): Span | undefined {
  if (fromMs === undefined) return undefined;
  const endMs = toMs ??
    dayItems.find((next) => next.log === log && next.aired !== false && next.fromMs! > fromMs)?.fromMs;
  const isOfThisDay = dayItems.some((other) => other.fromMs === fromMs);
  return endMs && (toMs || (isOfThisDay && endMs - fromMs <= HOUR_MS)) ? { fromMs, toMs: endMs } : undefined;
}

/**
 * Makes the range that of a row. One whose end is not known sets only IN, and one that did not air clears both, so that
 * an earlier row's range is never left to be sent in its place.
 */
export function takeRange(player: PlayerHandle, item: Item, dayItems: readonly Item[]): void {
  player.clearRange();
  if (item.fromMs === undefined || item.aired === false) return;
  const span = spanOf(item, dayItems);
  if (span && span.toMs > span.fromMs) player.setRange(span);
  else player.setIn(item.fromMs);
}

/** The buttons, and the way to tell them which entry is selected. */
export function createRowActions(
  player: PlayerHandle,
): { element: HTMLElement; aimAt(item: Item | undefined, dayItems: readonly Item[]): void } {
  let item: Item | undefined;
  let span: Span | undefined;
  const buttons: { button: HTMLButtonElement; needs: () => unknown }[] = [];

  function action(label: string, content: Child, needs: () => unknown, run: () => unknown): HTMLElement {
    const onclick = (): Promise<unknown> => Promise.try(run).catch(showError);
    const button = h(
      "button",
      { type: "button", class: "small", title: label, "aria-label": label, onclick },
      content,
    );
    buttons.push({ button, needs });
    return button;
  }
  async function copy(): Promise<void> {
    if (await copyText(item!.text)) toast(t.copied);
    else toast(t.notCopied, "danger");
  }
  const download = (type: "mp3" | "wav"): HTMLElement => {
    const name = type.toUpperCase();
    return action(t.download(name), [icon("download"), name], () => span, () => player.download(span!, type));
  };

  const element = h("div", { class: "row log-actions", role: "group", "aria-label": t.selected }, [
    h("div", { class: "group" }, [
      action(t.setIn, "IN", () => item?.from, () => player.setIn(item!.fromMs!)),
      action(t.setOut, "OUT", () => span, () => player.setOut(span!.toMs)),
      action(t.setBoth, t.both, () => span, () => player.setRange(span!)),
    ]),
    action(t.copy, icon("copy"), () => item, copy),
    player.canExport && h("div", { class: "group push" }, download("mp3"), download("wav")),
  ]);
  return {
    element,
    aimAt(selected, dayItems): void {
      [item, span] = [selected, selected && spanOf(selected, dayItems)];
      if (span && item?.aired !== false) player.name(span, item!.text);
      for (const { button, needs } of buttons) button.disabled = !needs();
    },
  };
}
