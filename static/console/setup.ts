// The page of the one-time link, which makes the first admin.
import type { SessionJson } from "../../routes/access/session.ts";
import { api } from "../ui/api.ts";
import { h } from "../ui/dom.ts";
import { createForm } from "../ui/form.ts";
import { icon } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import { mountShell } from "../ui/shell.ts";
import { nameField, newPasswordFields, showGate } from "./account_fields.ts";

const t = messages({
  title: ["Create the first admin", "最初の管理者を作成"],
  text: [
    "An admin starts and stops recording, changes settings and adds other users.",
    "管理者は、録音の開始と停止、設定の変更、ユーザーの追加ができます。",
  ],
  create: ["Create and sign in", "作成してサインイン"],
  stale: [
    "This link is incomplete or out of date. Use the one printed at the server's latest start.",
    "このリンクは不完全か期限切れです。サーバーの直近の起動時に表示されたリンクを使ってください。",
  ],
});

async function submit({ name, new_password }: Record<string, string>): Promise<void> {
  await api("/api/setup", { body: { secret: location.hash.slice(1), name, password: new_password } });
  location.replace("/app/");
}

const shell = mountShell();
shell.setTitle(t.title);
if ((await api<SessionJson>("/api/session")).has_admin) location.replace("/app/sign-in?next=/app/");
else {
  showGate(
    shell.main,
    icon("user"),
    t.title,
    h("p", { class: "muted" }, t.text),
    createForm({ label: t.create, submit, refusals: { 403: t.stale } }, nameField(), newPasswordFields()),
  );
}
