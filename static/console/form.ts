// The forms that ask for names and passwords.
import { messageOf } from "../../src/errors.ts";
import { ApiError } from "../ui/api.ts";
import { openDialog } from "../ui/dialog.ts";
import { type Attributes, type Child, field, h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";

const t = messages({
  name: ["User name", "ユーザー名"],
  password: ["Password", "パスワード"],
  newPassword: ["New password", "新しいパスワード"],
  again: ["New password again", "新しいパスワード（確認）"],
  rule: ["8 characters or more.", "8 文字以上。"],
  differ: ["The two passwords differ.", "2 つのパスワードが一致しません。"],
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

/** The field `name`. */
export function nameField(attributes: Attributes = {}): HTMLElement {
  const input = { name: "name", required: true, maxlength: 64, autocapitalize: "none", spellcheck: "false" };
  return field(t.name, h("input", { ...input, autocomplete: "username", autofocus: true, ...attributes }));
}

/** The field `password`, for one that the user has. */
export function passwordField(label: string = t.password): HTMLElement {
  return field(
    label,
    h("input", { name: "password", type: "password", required: true, autocomplete: "current-password" }),
  );
}

/** The field `new_password`, and one to type it again. */
export function newPasswordFields(): HTMLElement[] {
  const compare = (): void => again.setCustomValidity(again.value === first.value ? "" : t.differ);
  const common = { type: "password", required: true, autocomplete: "new-password", oninput: compare };
  const first = h("input", { ...common, name: "new_password", minlength: 8 });
  const again = h("input", common);
  return [field(t.newPassword, first, t.rule), field(t.again, again)];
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

/** Puts a card in the middle of an otherwise empty page. */
export function showGate(main: HTMLElement, mark: Element, title: string, ...content: Child[]): void {
  main.replaceChildren(
    h("div", { class: "gate card stack" }, h("header", {}, mark, h("h1", {}, title)), content),
  );
  main.querySelector("input")?.focus();
}
