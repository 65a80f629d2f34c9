import type { Role, UserJson } from "../../src/access/users.ts";
import { api } from "../ui/api.ts";
import { confirmAction } from "../ui/dialog.ts";
import { field, h } from "../ui/dom.ts";
import { openForm } from "../ui/form.ts";
import { icon } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import { showError, toast } from "../ui/toast.ts";
import { nameField, newPasswordFields } from "./account_fields.ts";
import { createLinksCard } from "./links_card.ts";
import type { PageContext } from "../ui/page.ts";
import { badge, card, createTable } from "../ui/table.ts";
import { roleNames } from "./words.ts";

const t = messages({
  users: ["Users", "ユーザー"],
  name: ["Name", "名前"],
  role: ["Role", "権限"],
  created: ["Added", "追加日"],
  actions: ["Actions", "操作"],
  you: ["you", "自分"],
  add: ["Add a user", "ユーザーを追加"],
  save: ["Save", "保存"],
  changeRole: ["Change role", "権限を変更"],
  setPassword: ["Set password", "パスワードを設定"],
  remove: ["Remove", "削除"],
  removeTitle: [(name: string) => `Remove ${name}?`, (name: string) => `${name} を削除しますか？`],
  removeText: [
    "They are signed out at once, and the signed links that they made stop working.",
    "ただちにサインアウトされ、このユーザーが作成した署名付きリンクも無効になります。",
  ],
  roles: [
    "A listener can play and download. An admin can also change things.",
    "リスナーは再生とダウンロードができます。管理者はそれに加えて各種の変更ができます。",
  ],
  open: [
    "Access is open: anyone who reaches this server can listen without signing in.",
    "アクセスは公開です。このサーバーに接続できる人は、サインインせずに再生できます。",
  ],
  taken: ["There is already a user with that name.", "同じ名前のユーザーがすでにいます。"],
  onlyAdmin: [
    "This is the only admin. Make another one first.",
    "唯一の管理者です。先に別の管理者を作成してください。",
  ],
  saved: ["Saved.", "保存しました。"],
});

function roleField(chosen: Role): HTMLElement {
  const options = Object.entries(roleNames).map(([value, text]) =>
    h("option", { value, selected: value === chosen }, text)
  );
  return field(t.role, h("select", { name: "role" }, options), t.roles);
}

/** The users, and the signed links that stand in for one. */
export async function createPage(context: PageContext): Promise<HTMLElement> {
  const { session, signal } = context;
  const isOwn = ({ name }: UserJson): boolean => name === session.user?.name;
  const refresh = async (): Promise<void> => table.show(await api<UserJson[]>("/api/users", { signal }));

  async function change(user: UserJson, method: string, body?: Record<string, string>): Promise<void> {
    await api(`/api/users/${encodeURIComponent(user.name)}`, { method, body });
    if (isOwn(user) && !body?.password) return location.reload();
    await refresh();
    setTimeout(() => toast(t.saved));
  }

  function add(): void {
    const submit = ({ name, role, new_password }: Record<string, string>): Promise<void> =>
      api("/api/users", { body: { name, role, password: new_password } }).then(refresh);
    const action = { label: t.add, submit, refusals: { 409: t.taken } };
    openForm(t.add, action, nameField({ autocomplete: "off" }), roleField("listener"), newPasswordFields());
  }

  function actionsOf(user: UserJson): HTMLElement {
    const refusals = { 409: t.onlyAdmin };
    const button = (label: string, onclick: () => unknown): HTMLElement =>
      h("button", { class: "small", "aria-label": `${label}: ${user.name}`, onclick }, label);
    const formButton = (label: string, fields: () => HTMLElement[]): HTMLElement => {
      const submit = ({ role, new_password }: Record<string, string>): Promise<void> =>
        change(user, "PATCH", role ? { role } : { password: new_password });
      return button(
        label,
        () => openForm(`${label}: ${user.name}`, { label: t.save, submit, refusals }, fields()),
      );
    };
    const remove = async (): Promise<void> => {
      if (!await confirmAction(t.removeTitle(user.name), t.removeText, t.remove)) return;
      await change(user, "DELETE").catch((error) => showError(error.status === 409 ? t.onlyAdmin : error));
    };
    return h(
      "div",
      { class: "row" },
      formButton(t.changeRole, () => [roleField(user.role)]),
      formButton(t.setPassword, newPasswordFields),
      button(t.remove, remove),
    );
  }

  const table = createTable<UserJson>([
    [t.name, (user) => [h("b", {}, user.name), isOwn(user) && [" ", h("small", {}, t.you)]], "long"],
    [t.role, ({ role }) => badge(roleNames[role], role === "admin" ? "info" : ""), "short"],
    [t.created, ({ created }) => created.slice(0, 10), "short"],
    [t.actions, actionsOf, "short actions"],
  ], "");
  const [links] = await Promise.all([createLinksCard(context), refresh()]);
  return h(
    "div",
    { class: "stack narrow" },
    session.access === "open" && h("p", { class: "banner info" }, t.open),
    card(t.users, h("button", { class: "primary", onclick: add }, icon("plus"), t.add), table.element),
    links,
  );
}
