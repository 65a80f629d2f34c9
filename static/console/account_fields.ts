// The fields that ask for names and passwords.
import { type Attributes, type Child, field, h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";

const t = messages({
  name: ["User name", "ユーザー名"],
  password: ["Password", "パスワード"],
  newPassword: ["New password", "新しいパスワード"],
  again: ["New password again", "新しいパスワード（確認）"],
  rule: ["8 characters or more.", "8 文字以上。"],
  differ: ["The two passwords differ.", "2 つのパスワードが一致しません。"],
});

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

/** Puts a card in the middle of an otherwise empty page. */
export function showGate(main: HTMLElement, mark: Element, title: string, ...content: Child[]): void {
  main.replaceChildren(
    h("div", { class: "gate card stack" }, h("header", {}, mark, h("h1", {}, title)), content),
  );
  main.querySelector("input")?.focus();
}
