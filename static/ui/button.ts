import { type Attributes, h } from "./dom.ts";
import { icon, type IconName } from "./icons.ts";

/** A button that shows only an icon. Its label is its tooltip, and its name for screen readers. */
export function iconButton(name: IconName, label: string, attributes: Attributes): HTMLButtonElement {
  return h("button", {
    type: "button",
    class: "quiet square",
    title: label,
    "aria-label": label,
    ...attributes,
  }, icon(name));
}
