import { formatBytes } from "../../src/base/sizes.ts";
import type { BackupsJson, HistoryJson, JobJson } from "../../src/replicate/backup/json_types.ts";
import { type PageContext, poll } from "../ui/page.ts";
import { badge, card, createTable } from "../ui/table.ts";
import { api } from "../ui/api.ts";
import { fill, h, setText } from "../ui/dom.ts";
import { dateTimeText } from "../ui/time_text.ts";
import { showError } from "../ui/toast.ts";
import { backupForm } from "./backup_form.ts";
import { daysText, t } from "./words.ts";

const POLL_MS = 1000;
const TONES = { running: "info", done: "ok", failed: "danger", stopped: "warn" } as const;

/** The card for the running or last backup, and the function that brings it up to date. */
function jobCard(onStop: () => void): [HTMLElement, (job: JobJson | null) => void] {
  const stop = h("button", { class: "danger", onclick: onStop }, t.stop);
  const outcome = h("div", { class: "stack", role: "status" });
  const bar = h("progress", { "aria-label": t.progress, style: "width: 100%" });
  const detail = h("p", { class: "muted" });
  const element = card(t.latest, stop, outcome, bar, detail);
  let shown = "";
  return [element, (job) => {
    element.hidden = !job;
    if (!job) return;
    const { state, channel, dest, error, problems, warnings } = job;
    stop.hidden = bar.hidden = state !== "running";
    Object.assign(bar, { max: job.total_bytes || 1, value: job.done_bytes });
    const sizes = `${formatBytes(job.done_bytes)} / ${formatBytes(job.total_bytes)}`;
    setText(
      detail,
      state === "done" ? t.counts(job.copied, job.present) : [sizes, job.file].filter(Boolean).join(" · "),
    );
    // Screen readers are told of a new state, and not of each step.
    const news = JSON.stringify([state, channel, daysText(job), dest, error]);
    if (news === shown) return;
    shown = news;
    const faults = problems.length > 0 ? problems : state === "failed" ? [error] : [];
    fill(
      outcome,
      h(
        "p",
        { style: "overflow-wrap: anywhere" },
        badge(t[state], TONES[state]),
        ` ${channel} · ${daysText(job)} → ${dest}`,
      ),
      faults.map((fault) => h("p", { class: "banner danger" }, fault)),
      warnings.map((warning) => h("p", { class: "banner warn" }, warning)),
    );
  }];
}

function howToAllow(): HTMLElement[] {
  return [
    h("p", { class: "banner warn", role: "status" }, t.noPlaces),
    h("p", {}, t.howToAllow),
    h("pre", { class: "banner", style: "margin: 0" }, "[backup]\ndest = '/mnt/backup'"),
    h("div", {}, h("a", { class: "button", href: "/app/settings" }, t.toSettings)),
  ];
}

/** The console's page for starting and watching backups. */
export async function createPage({ display, isAdmin, signal }: PageContext): Promise<HTMLElement> {
  if (!isAdmin) return h("p", { class: "empty" }, t.adminsOnly);
  const load = (): Promise<BackupsJson> => api<BackupsJson>("/api/backups", { signal });
  const history = createTable<HistoryJson>([
    [t.finished, ({ time }) => dateTimeText(Date.parse(time), display.calendar), "mono"],
    [t.channel, ({ channel }) => channel],
    [t.days, daysText, "mono"],
    [t.dest, ({ dest }) => h("span", { style: "overflow-wrap: anywhere" }, dest)],
    [t.files, ({ files }) => files, "number"],
    [t.size, ({ bytes }) => formatBytes(bytes), "number"],
    [t.startedBy, ({ trigger }) => t[trigger]],
  ], t.noHistory);
  const automatic = h("p", { class: "muted" });
  const [job, showJob] = jobCard(() =>
    api<BackupsJson>("/api/backups/current", { method: "DELETE" }).then(show, showError)
  );

  function show(state: BackupsJson): void {
    showJob(state.job);
    history.show(state.history);
    const { every_days, dest } = state.automatic ?? {};
    setText(automatic, every_days ? t.automatic(every_days, dest ?? t.disc) : t.notAutomatic);
  }

  const first = await load();
  show(first);
  poll(signal, POLL_MS, () => load().then(show));
  const form = first.places.length === 0
    ? howToAllow()
    : first.channels.length === 0
    ? h("p", { class: "empty" }, t.noChannels)
    : backupForm(first, display, show);
  return h(
    "div",
    { class: "stack" },
    card(t.newBackup, null, form),
    job,
    card(t.history, null, automatic, history.element),
  );
}
