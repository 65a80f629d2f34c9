import type { SessionJson } from "../../routes/access/session.ts";
import { api } from "../ui/api.ts";
import { h, loadStyle } from "../ui/dom.ts";
import { createForm } from "../ui/form.ts";
import { icon } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import type { Shell } from "../ui/shell.ts";
import { mountAlarmBanner } from "./alarm_banner.ts";
import { passwordField, showGate } from "./account_fields.ts";

const t = messages({
  title: ["Locked", "ロック中"],
  text: ["Recording and schedules go on.", "録音とスケジュールは動作を続けています。"],
  password: [(name: string) => `Password of ${name}`, (name: string) => `${name} のパスワード`],
  unlock: ["Unlock", "ロック解除"],
  wrong: ["The password is wrong.", "パスワードが違います。"],
  other: ["Sign in as someone else", "別のユーザーでサインイン"],
});

let isShown = false;

/** Replaces the page with a request for the password. The page is not loaded again, so its alarm may still sound. */
export function showLockScreen(shell: Shell, { user }: SessionJson, onUnlock: () => void): void {
  if (isShown) return;
  isShown = true;
  dispatchEvent(new Event("aircheck:locked"));
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  const otherTabs = new BroadcastChannel("aircheck:unlocked");
  otherTabs.addEventListener("message", onUnlock);
  const submit = async (body: Record<string, string>): Promise<void> => {
    await api("/api/session/unlock", { body });
    otherTabs.postMessage("unlocked");
    onUnlock();
  };
  const signInAgain = (): void => location.assign("/app/sign-in?other");
  shell.account.replaceChildren();
  shell.setTitle(t.title);
  loadStyle("console/gate.css");
  showGate(
    shell.main,
    icon("lock"),
    t.title,
    h("p", { class: "muted" }, t.text),
    createForm(
      { label: t.unlock, submit, refusals: { 403: t.wrong } },
      passwordField(t.password(user!.name)),
    ),
    h("button", { class: "quiet", onclick: signInAgain }, t.other),
  );
  mountAlarmBanner(shell, false);
}
