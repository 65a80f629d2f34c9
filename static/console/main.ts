// The console's frame. Pages change without a new load, so that the browser goes on allowing the alarm to sound.
import { messageOf } from "../../src/base/errors.ts";
import { broadcastDate } from "../../src/time/broadcast_day.ts";
import { loadDisplay } from "../ui/display.ts";
import { fill, h, setText } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { mountShell } from "../ui/shell.ts";
import { clockText, dateText } from "../ui/time_text.ts";
import { mountAccount, signInUrl } from "./account.ts";
import { mountAlarmBanner } from "./alarm_banner.ts";
import { type PageModule, poll } from "../ui/page.ts";

const t = messages({
  pages: ["Console pages", "コンソールのページ"],
  wall: ["Monitor", "モニター"],
  status: ["Status", "状態"],
  events: ["Events", "イベント"],
  programmes: ["Programmes", "番組"],
  discs: ["Discs", "ディスク作成"],
  backup: ["Backup", "バックアップ"],
  settings: ["Settings", "設定"],
  users: ["Users", "ユーザー"],
  audit: ["Audit trail", "監査ログ"],
  adminsOnly: ["This page is for admins.", "このページは管理者専用です。"],
  signIn: ["Sign in as an admin", "管理者としてサインイン"],
  retry: ["Try again", "再試行"],
});

interface Page {
  readonly path: string;
  readonly title: string;
  readonly load: () => Promise<PageModule>;
  readonly needsAdmin?: boolean;
}

const PAGES: readonly Page[] = [
  { path: "/app/", title: t.wall, load: () => import("./wall_page.ts") },
  { path: "/app/status", title: t.status, load: () => import("./status_page.ts") },
  { path: "/app/events", title: t.events, load: () => import("./events_page.ts") },
  { path: "/app/programmes", title: t.programmes, load: () => import("../deliver/programmes_page.ts") },
  { path: "/app/discs", title: t.discs, load: () => import("../deliver/discs_page.ts") },
  {
    path: "/app/backup",
    title: t.backup,
    load: () => import("../replicate/backup_page.ts"),
    needsAdmin: true,
  },
  { path: "/app/settings", title: t.settings, load: () => import("./settings_page.ts"), needsAdmin: true },
  { path: "/app/users", title: t.users, load: () => import("./users_page.ts"), needsAdmin: true },
  { path: "/app/audit", title: t.audit, load: () => import("./audit_page.ts"), needsAdmin: true },
];

const shell = mountShell();
const session = await mountAccount(shell);
const isAdmin = session.user?.role === "admin";
const untilLocked = new AbortController();
const [heading, content] = [h("h1", { class: "visually-hidden" }), h("div")];
const links = PAGES.filter((page) => isAdmin || !page.needsAdmin)
  .map(({ path, title }) => h("a", { href: path, onclick: (event) => navigate(event, path) }, title));
let display = await loadDisplay();
let visit = new AbortController();

function navigate(event: MouseEvent, path: string): void {
  if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  event.preventDefault();
  if (path !== location.pathname) history.pushState(null, "", path);
  showPage();
}

function notice(text: string, action: HTMLElement): HTMLElement {
  return h("div", { class: "card narrow empty notice" }, h("p", {}, text), action);
}

async function createContent(page: Page, signal: AbortSignal): Promise<HTMLElement> {
  if (page.needsAdmin && !isAdmin) {
    return notice(t.adminsOnly, h("a", { class: "button primary", href: signInUrl() }, t.signIn));
  }
  try {
    const [{ createPage }, fresh] = await Promise.all([page.load(), loadDisplay()]);
    display = fresh;
    return await createPage({ display, session, isAdmin, signal });
  } catch (error) {
    return notice(messageOf(error), h("button", { onclick: () => location.reload() }, t.retry));
  }
}

async function showPage(): Promise<void> {
  visit.abort();
  visit = new AbortController();
  const signal = AbortSignal.any([visit.signal, untilLocked.signal]);
  const page = PAGES.find(({ path }) => path === location.pathname) ?? PAGES[0];
  for (const link of links) link.ariaCurrent = link.pathname === page.path ? "page" : null;
  links.find((link) => link.ariaCurrent)?.scrollIntoView({ block: "nearest", inline: "nearest" });
  setText(heading, page.title);
  shell.setTitle(page.title);
  content.ariaBusy = "true";
  const element = await createContent(page, signal);
  if (signal.aborted) return;
  fill(content, element);
  content.ariaBusy = null;
}

function createClock(): HTMLElement {
  const [date, time] = [h("span", { class: "muted" }), h("b", { class: "mono" })];
  poll(untilLocked.signal, 100, () => {
    const nowMs = display.nowMs();
    const text = clockText(nowMs, display.calendar);
    if (text === time.textContent) return;
    setText(time, text);
    setText(date, dateText(broadcastDate(nowMs, display.calendar)));
  });
  // The station's clock may follow a master clock, and the browser's drifts.
  poll(untilLocked.signal, 60_000, async () => display = await loadDisplay());
  return h("div", { class: "station-clock" }, date, time);
}

addEventListener("aircheck:locked", () => untilLocked.abort());
addEventListener("popstate", showPage, { signal: untilLocked.signal });
if (!isAdmin) mountAlarmBanner(shell, false);
const tabs = h("nav", { class: "tabs", "aria-label": t.pages }, links);
fill(shell.main, heading, h("div", { class: "console-bar" }, tabs, createClock()), content);
await showPage();
