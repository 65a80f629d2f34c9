// Who is signed in, and the lock. The player loads this too, so all that can wait is imported when it is needed.
import type { SessionJson } from "../../routes/access/session.ts";
import { api } from "../ui/api.ts";
import { iconButton } from "../ui/button.ts";
import { fill, h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import type { Shell } from "../ui/shell.ts";
import { showError } from "../ui/toast.ts";

const t = messages({
  signIn: ["Sign in", "サインイン"],
  lock: ["Lock the screen", "画面をロック"],
});

/** The sign-in page, which comes back to this one. */
export function signInUrl(): string {
  return `/app/sign-in?next=${encodeURIComponent(location.pathname + location.search)}`;
}

function isShutOut({ locked, user, access }: SessionJson): boolean {
  return locked || (!user && access === "users");
}

function drawAccount(shell: Shell, { user }: SessionJson, onChange: () => void): void {
  if (!user) {
    // The player rewrites its address as it plays.
    const link: HTMLAnchorElement = h(
      "a",
      { class: "button quiet", href: signInUrl(), onclick: () => link.href = signInUrl() },
      t.signIn,
    );
    return fill(shell.account, link);
  }
  const openMenu = (): Promise<void> =>
    import("./account_dialog.ts").then(({ openAccount }) => openAccount(user, onChange)).catch(showError);
  const lock = (): Promise<void> => api("/api/session/lock", { method: "POST" }).then(onChange, showError);
  fill(
    shell.account,
    matchMedia("(max-width: 640px)").matches ? iconButton("user", user.name, { onclick: openMenu }) : h(
      "button",
      { class: "quiet", style: "max-width: 200px", onclick: openMenu },
      h("span", { class: "truncate" }, user.name),
    ),
    iconButton("lock", t.lock, { onclick: lock }),
  );
}

/** Draws the account's part of the header, and keeps the page true to the session. It never resolves while locked. */
export async function mountAccount(shell: Shell): Promise<SessionJson> {
  const session = await api<SessionJson>("/api/session");
  const otherTabs = new BroadcastChannel("aircheck:session");

  async function follow(now: SessionJson): Promise<void> {
    // The console is locked in place, so that it may still sound. Leaving any other page is what silences it.
    if (now.locked && location.pathname.startsWith("/app/")) {
      (await import("./lock_screen.ts")).showLockScreen(shell, now, () => location.reload());
    } else if (isShutOut(now)) location.replace(signInUrl());
    else if (now.user?.name !== session.user?.name) location.reload();
  }

  const check = (): Promise<void> => api<SessionJson>("/api/session").then(follow).catch(showError);
  otherTabs.addEventListener("message", check);
  addEventListener("aircheck:unauthorized", check);
  addEventListener("pageshow", ({ persisted }) => persisted && check());
  if (isShutOut(session)) {
    await follow(session);
    return new Promise(() => {});
  }
  drawAccount(shell, session, () => {
    otherTabs.postMessage("changed");
    check();
  });
  if (session.user?.role === "admin") {
    import("./alarm_banner.ts").then(({ mountAlarmBanner }) => mountAlarmBanner(shell, true)).catch(
      showError,
    );
  }
  return session;
}
