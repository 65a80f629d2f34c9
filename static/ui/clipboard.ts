import { h } from "./dom.ts";

/** Puts text on the clipboard, and says whether the browser allowed it. */
export async function copyText(text: string): Promise<boolean> {
  if (isSecureContext && await navigator.clipboard.writeText(text).then(() => true, () => false)) return true;
  // Over plain HTTP, as on most intranets, there is only the old way.
  const focused = document.activeElement as HTMLElement;
  const box = (focused.closest("dialog") ?? document.body).appendChild(
    h("textarea", { class: "visually-hidden", readonly: true }, text),
  );
  box.select();
  const isCopied = document.execCommand("copy");
  box.remove();
  focused.focus({ preventScroll: true });
  return isCopied;
}
