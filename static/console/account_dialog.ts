import type { SessionJson } from "../../routes/access/session.ts";
import { api } from "../ui/api.ts";
import { openDialog } from "../ui/dialog.ts";
import { h } from "../ui/dom.ts";
import { openForm } from "../ui/form.ts";
import { messages } from "../ui/messages.ts";
import { showError, toast } from "../ui/toast.ts";
import { newPasswordFields, passwordField } from "./account_fields.ts";
import { roleNames } from "./words.ts";

const t = messages({
  signedIn: [
    (role: string) => `Signed in. Role: ${role}.`,
    (role: string) => `サインイン中です。権限: ${role}`,
  ],
  signOut: ["Sign out", "サインアウト"],
  change: ["Change password", "パスワードを変更"],
  current: ["Current password", "現在のパスワード"],
  wrong: ["The current password is wrong.", "現在のパスワードが違います。"],
  changed: [
    "Password changed. Other browsers are signed out.",
    "パスワードを変更しました。ほかのブラウザーはサインアウトされます。",
  ],
});

async function changePassword(body: Record<string, string>): Promise<void> {
  await api("/api/session/password", { method: "PUT", body });
  // The toast would leave with the dialog.
  setTimeout(() => toast(t.changed));
}

/** Offers to change the password or to sign out. */
export function openAccount({ name, role }: NonNullable<SessionJson["user"]>, onSignOut: () => void): void {
  const askPassword = (): void => {
    dialog.close();
    const action = { label: t.change, submit: changePassword, refusals: { 403: t.wrong } };
    openForm(t.change, action, passwordField(t.current), newPasswordFields());
  };
  const signOut = (): Promise<void> => api("/api/session", { method: "DELETE" }).then(onSignOut, showError);
  const dialog = openDialog(
    name,
    h("p", {}, t.signedIn(roleNames[role])),
    h(
      "footer",
      {},
      h("button", { onclick: askPassword }, t.change),
      h("button", { class: "primary", onclick: signOut }, t.signOut),
    ),
  );
}
