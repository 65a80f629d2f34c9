import { iconButton } from "./button.ts";
import { type Child, h } from "./dom.ts";
import { messages } from "./messages.ts";

const t = messages({ close: ["Close", "閉じる"], cancel: ["Cancel", "キャンセル"] });

/** Opens a modal dialog, which leaves the page when it closes. Put its buttons in a `<footer>`. */
export function openDialog(title: string, ...content: Child[]): HTMLDialogElement {
  const dialog: HTMLDialogElement = h(
    "dialog",
    { "aria-label": title, onclose: () => dialog.remove() },
    h("header", {}, h("h2", {}, title), iconButton("close", t.close, { onclick: () => dialog.close() })),
    content,
  );
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** Asks before doing something that is hard to undo. `action` labels the button that agrees. */
export function confirmAction(title: string, text: string, action: string): Promise<boolean> {
  const dialog = openDialog(
    title,
    h("p", {}, text),
    h(
      "footer",
      {},
      h("button", { autofocus: true, onclick: () => dialog.close() }, t.cancel),
      h("button", { class: "danger", onclick: () => dialog.close("yes") }, action),
    ),
  );
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes"))
  );
}
