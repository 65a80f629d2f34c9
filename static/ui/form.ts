// Forms, and controls that write straight into a draft.
import { messageOf } from "../../src/base/errors.ts";
import { ApiError } from "./api.ts";
import { openDialog } from "./dialog.ts";
import { type Attributes, type Child, h } from "./dom.ts";
import { messages } from "./messages.ts";

const t = messages({
  limited: [
    "Too many wrong passwords. Try again in a minute.",
    "パスワードの誤りが続いたため、1 分ほど待ってからやり直してください。",
  ],
});

/** What a form does. */
interface FormAction {
  /** The label of its button. */
  readonly label: string;
  /** Gets the values by the controls' names. What it throws is shown in the form. */
  submit(values: Record<string, string>): Promise<unknown>;
  /** What to say for an HTTP status, in place of the server's English. */
  readonly refusals?: Readonly<Record<number, string>>;
}

/** A form with one button, which shows why the server refuses it. */
export function createForm({ label, submit, refusals }: FormAction, ...fields: Child[]): HTMLFormElement {
  const fault = h("p", { class: "error", role: "alert", hidden: true });
  const onsubmit = async (event: Event): Promise<void> => {
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    fault.hidden = true;
    try {
      await submit(Object.fromEntries(new FormData(form)) as Record<string, string>);
    } catch (error) {
      const known: FormAction["refusals"] = { 429: t.limited, ...refusals };
      fault.textContent = (error instanceof ApiError && known[error.status]) || messageOf(error);
      fault.hidden = false;
      form.querySelector<HTMLInputElement>("[name=password]")?.select();
    }
    form.ariaBusy = null;
  };
  const footer = h("footer", {}, h("button", { class: "primary" }, label));
  const form = h("form", { class: "stack", method: "post", onsubmit }, fields, fault, footer);
  return form;
}

/** The same form in a dialog, which closes when it has worked. */
export function openForm(title: string, action: FormAction, ...fields: Child[]): void {
  const submit: FormAction["submit"] = (values) => action.submit(values).then(() => dialog.close());
  const dialog = openDialog(title, createForm({ ...action, submit }, fields));
  dialog.querySelector<HTMLElement>("input, select")?.focus();
}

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
