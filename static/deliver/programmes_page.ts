// The console's page of scheduled cuts and the distribution site.
import type { ChannelJson } from "../../routes/channels.ts";
import type { MergeJson } from "../../routes/deliver/runs.ts";
import type { EntryJson } from "../../src/deliver/programmes/report.ts";
import { addDays, broadcastDate } from "../../src/time/broadcast_day.ts";
import { openForm } from "../ui/form.ts";
import { type PageContext, poll } from "../ui/page.ts";
import { card } from "../ui/table.ts";
import { api } from "../ui/api.ts";
import { confirmAction } from "../ui/dialog.ts";
import type { Display } from "../ui/display.ts";
import { field, h, loadStyle } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { showError, toast } from "../ui/toast.ts";
import { createHistoryTable, createNextTable } from "./run_tables.ts";
import { createSchedule } from "./schedule_card.ts";
import { createSiteCard } from "./site_card.ts";
import { fieldLabels } from "./words.ts";

const t = messages({
  schedule: ["Schedule", "スケジュール"],
  next: ["Next", "今後の予定"],
  history: ["History", "履歴"],
  automatic: ["Run automatically", "自動実行"],
  paused: [
    "The schedule is paused. What ends meanwhile is made when it is switched on again.",
    "自動実行は停止中です。停止中に終了した番組は、再開したときに作成されます。",
  ],
  redo: ["Make past days…", "過去分を作成…"],
  redoTitle: ["Make past days", "過去分の作成"],
  make: ["Make", "作成"],
  from: ["First day", "開始日"],
  to: ["Last day", "終了日"],
  all: ["All", "すべて"],
  replaces: [
    "Files are replaced, and discs are burnt again.",
    "ファイルは上書きされ、ディスクは再度作成されます。",
  ],
  burnsAgain: ["Its discs will be burnt again.", "ディスクをもう一度作成します。"],
  asked: [(count: number) => `${count} to be made.`, (count: number) => `${count} 件を作成します。`],
  nothing: ["No programme has ended on those days.", "その期間に終了した番組はありません。"],
  dismiss: ["Give up on failures", "失敗分を中止"],
});

function askForDays(display: Display, label: string, names: readonly string[], onAsked: () => void): void {
  const today = broadcastDate(display.nowMs(), display.calendar);
  const day = (name: string, value: string): HTMLElement =>
    h("input", { type: "date", name, value, max: today, required: true });
  async function submit({ from, to, programme }: Record<string, string>): Promise<void> {
    const { runs } = await api<{ runs: number }>("/api/merge/redo", {
      body: { from, to, programme: programme || undefined },
    });
    if (runs === 0) throw new Error(t.nothing);
    onAsked();
    // After the dialog has closed, or the note would go with it.
    setTimeout(() => toast(t.asked(runs)));
  }
  openForm(t.redoTitle, { label: t.make, submit }, [
    h(
      "div",
      { class: "fields" },
      field(t.from, day("from", addDays(today, -1))),
      field(t.to, day("to", today)),
    ),
    field(
      label,
      h("select", { name: "programme" }, new Option(t.all, ""), names.map((name) => new Option(name, name))),
      t.replaces,
    ),
  ]);
}

/** The page. */
export async function createPage({ display, isAdmin, signal }: PageContext): Promise<HTMLElement> {
  loadStyle("deliver/programmes.css");
  const [first, channels] = await Promise.all([
    api<MergeJson>("/api/merge"),
    api<ChannelJson[]>("/api/channels"),
  ]);
  const labels = fieldLabels(first.labels);
  const slots = {
    channels: Object.fromEntries(channels.map(({ id, title }) => [id, title])),
    weekStart: display.week_start,
  };
  const refresh = (): Promise<void> => loadRuns().catch(showError);
  const send = (path: string, method: string, body?: unknown): Promise<void> =>
    api(path, { method, body }).catch(showError).then(refresh);

  async function redo({ id, job, fields }: EntryJson): Promise<void> {
    if (!job || await confirmAction(fields[0], t.burnsAgain, t.make)) {
      await send(`/api/merge/runs/${id}/redo`, "POST");
    }
  }
  const schedule = createSchedule({ labels, slots, isAdmin }, refresh);
  const [next, history] = [
    createNextTable(labels[0]),
    createHistoryTable(labels[0], isAdmin ? redo : undefined),
  ];
  const site = isAdmin ? createSiteCard(labels) : undefined;
  const pausedNote = h("p", { class: "banner warn" }, t.paused);
  const dismisser = h("button", { onclick: () => send("/api/merge/dismiss", "POST") }, t.dismiss);
  const redoer = h(
    "button",
    { onclick: () => askForDays(display, labels[0], schedule.names(), refresh) },
    t.redo,
  );
  const automatic: HTMLInputElement = h("input", {
    type: "checkbox",
    role: "switch",
    onchange: () => send("/api/merge", "PATCH", { paused: !automatic.checked }),
  });

  function show(merge: MergeJson): void {
    automatic.checked = pausedNote.hidden = !merge.paused;
    dismisser.hidden = !merge.history.some(({ state }) => state === "failed" || state === "disc-failed");
    next.show(merge.next);
    history.show(merge.history);
  }
  async function loadRuns(): Promise<void> {
    show(await api<MergeJson>("/api/merge", { signal }));
  }
  show(first);
  poll(signal, 2000, loadRuns);
  poll(signal, 10_000, () => Promise.all([schedule.load(), site?.load()]));

  const scrolling = (label: string, table: HTMLElement): HTMLElement =>
    h("div", { class: "scroll runs", tabindex: 0, role: "group", "aria-label": label }, table);
  const controls = h(
    "div",
    { class: "row" },
    h("label", { class: "check" }, automatic, t.automatic),
    schedule.adder,
  );
  return h("div", { class: "stack programmes" }, [
    card(t.schedule, isAdmin && controls, pausedNote, schedule.table),
    h("div", { class: "halves" }, [
      card(t.next, undefined, scrolling(t.next, next.element)),
      card(
        t.history,
        isAdmin && h("div", { class: "row" }, dismisser, redoer),
        scrolling(t.history, history.element),
      ),
    ]),
    site?.element,
  ]);
}
