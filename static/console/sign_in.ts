// The sign-in page. A locked browser is sent here too.
import type { SessionJson } from "../../routes/access/session.ts";
import { api } from "../ui/api.ts";
import { h } from "../ui/dom.ts";
import { createForm } from "../ui/form.ts";
import { icon } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import { mountShell } from "../ui/shell.ts";
import { nameField, passwordField, showGate } from "./account_fields.ts";
import { showLockScreen } from "./lock_screen.ts";

const t = messages({
  signIn: ["Sign in", "サインイン"],
  wrong: ["The name or the password is wrong.", "ユーザー名またはパスワードが違います。"],
  noAdmin: [
    "There is no admin yet. Open the one-time link that the server printed when it started.",
    "管理者がまだいません。サーバーの起動時に表示された 1 回限りのリンクを開いてください。",
  ],
});

const query = new URLSearchParams(location.search);

/** Only ever to a page of this server, whatever the link said. */
function goOn(): void {
  const next = URL.parse(query.get("next") ?? "/", location.origin);
  location.replace(next?.origin === location.origin && next.protocol === location.protocol ? next.href : "/");
}

async function signIn(body: Record<string, string>): Promise<void> {
  await api("/api/session", { body });
  for (const name of ["aircheck:session", "aircheck:unlocked"]) {
    new BroadcastChannel(name).postMessage("changed");
  }
  goOn();
}

const shell = mountShell();
const session = await api<SessionJson>("/api/session");
if (session.locked && !query.has("other")) showLockScreen(shell, session, goOn);
else {
  shell.setTitle(t.signIn);
  showGate(
    shell.main,
    icon("user"),
    t.signIn,
    !session.has_admin && h("p", { class: "banner info" }, t.noAdmin),
    createForm({ label: t.signIn, submit: signIn, refusals: { 401: t.wrong } }, nameField(), passwordField()),
  );
}
