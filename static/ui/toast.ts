import { messageOf } from "../../src/base/errors.ts";
import { h } from "./dom.ts";

const SHOWN_MS = { ok: 3000, warn: 9000, danger: 9000 };

const area = h("div", { class: "toasts", role: "status" });
document.body.append(area);

/** Says something for a few seconds at the top of the window. */
export function toast(text: string, tone: keyof typeof SHOWN_MS = "ok"): void {
  for (const other of [...area.children]) if (other.textContent === text) other.remove();
  const note: HTMLElement = h("div", { class: `banner ${tone}`, onclick: () => note.remove() }, text);
  // An open dialog covers everything outside itself.
  (document.querySelector("dialog[open]") ?? document.body).append(area);
  area.append(note);
  setTimeout(() => note.remove(), SHOWN_MS[tone]);
}

/** Shows what went wrong, unless the work was only called off. Made for `.catch(showError)`. */
export function showError(error: unknown): void {
  if (!(error instanceof DOMException && error.name === "AbortError")) toast(messageOf(error), "danger");
}
