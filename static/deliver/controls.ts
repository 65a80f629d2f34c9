// Controls that write straight into a draft.
import { type Attributes, h } from "../ui/dom.ts";

/** A text or number box. `onChange` gets what is typed, at every key. */
export function textBox(
  value: unknown,
  onChange: (text: string) => void,
  attributes: Attributes = {},
): HTMLInputElement {
  const input: HTMLInputElement = h("input", { value, oninput: () => onChange(input.value), ...attributes });
  return input;
}

/** A checkbox before its label. */
export function checkBox(
  label: string,
  isChecked: boolean,
  onChange: (isChecked: boolean) => void,
): HTMLLabelElement {
  const input: HTMLInputElement = h("input", {
    type: "checkbox",
    checked: isChecked,
    onchange: () => onChange(input.checked),
  });
  return h("label", { class: "check" }, input, label);
}

/** A choice among labels, by their keys. */
export function choice<Key extends string>(
  labels: Readonly<Record<Key, string>>,
  value: NoInfer<Key>,
  onChange: (value: Key) => void,
): HTMLSelectElement {
  const options = Object.entries<string>(labels).map(([key, label]) =>
    new Option(label, key, false, key === value)
  );
  const select: HTMLSelectElement = h("select", { onchange: () => onChange(select.value as Key) }, options);
  return select;
}
