// The console's page of disc jobs, robots and saved cut lists.
import type { DiscsJson } from "../../routes/deliver/discs.ts";
import type { JobJson, JobState } from "../../src/deliver/disc/job.ts";
import type { SavedList } from "../../src/deliver/disc/saved_lists.ts";
import type { RobotJson } from "../../src/deliver/disc/ptburn/status.ts";
import { totalMs } from "../../src/time/span.ts";
import { type PageContext, poll } from "../ui/page.ts";
import { badge, card, type Column, createTable } from "../ui/table.ts";
import { api } from "../ui/api.ts";
import { confirmAction } from "../ui/dialog.ts";
import { type Child, h, setText } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { dateTimeText, lengthText } from "../ui/time_text.ts";
import { showError } from "../ui/toast.ts";
import { removeSavedList } from "./lists_dialog.ts";
import { orderButtons } from "./order.ts";
import { common, outputs } from "./words.ts";
import { spanOf } from "./working_list.ts";

const t = messages({
  jobs: ["Jobs", "作成状況"],
  noJobs: ["No disc has been ordered.", "ジョブはありません。"],
  noMachine: [
    "Discs can be downloaded as ZIP files. To burn them here, set disc.drive or ptburn.folder.",
    "ディスクは ZIP でダウンロードできます。ここで書き込むには disc.drive または ptburn.folder を設定してください。",
  ],
  ordered: ["Ordered", "受付日時"],
  title: ["Title", "タイトル"],
  where: ["Where", "出力先"],
  drive: ["Drive", "ドライブ"],
  ptburn: ["Robot", "パブリッシャー"],
  spoilt: [(count: number) => `${count} spoilt`, (count: number) => `不良 ${count} 枚`],
  abort: ["Abort", "中止"],
  aborting: [
    "A disc that is being written will be spoilt, and the robot may need to be cleared by hand.",
    "書き込み中のディスクは使えなくなります。パブリッシャーが途中で止まることもあります。",
  ],
  robots: ["Robots", "パブリッシャー"],
  noRobots: [
    "PTBurn has reported no robot. Is its service running?",
    "PTBurn からの応答がありません。サービスの起動を確認してください。",
  ],
  bins: ["Discs left / right", "残り (左 / 右)"],
  lists: ["Saved lists", "保存したリスト"],
  noLists: [
    "Lists are put together on the player's Disc tab.",
    "リストはプレーヤーの「ディスク」タブで作成します。",
  ],
  kind: ["Kind", "種類"],
  tracks: ["Tracks", "トラック数"],
  length: ["Length", "長さ"],
});

const states = messages({
  "waiting": ["Waiting", "待機中"],
  "preparing": ["Preparing", "準備中"],
  "needs-blank": ["Insert a blank disc", "空のディスクを入れてください"],
  "submitted": ["Submitted", "送信済み"],
  "queued": ["Queued", "順番待ち"],
  "burning": ["In progress", "作成中"],
  "aborting": ["Aborting", "中止中"],
  "done": ["Done", "完了"],
  "failed": ["Failed", "失敗"],
  "aborted": ["Aborted", "中止"],
});

const TONES: Partial<Record<JobState, "ok" | "warn" | "danger" | "info">> = {
  "preparing": "info",
  "burning": "info",
  "needs-blank": "warn",
  "done": "ok",
  "failed": "danger",
};

const ROBOT_COLUMNS: readonly Column<RobotJson>[] = [
  [common.name, ({ name }) => name],
  [
    common.state,
    ({ status, error }) =>
      h("div", { class: "row" }, h("i", { class: `dot ${error ? "danger" : "ok"}` }), error || status),
  ],
  [t.bins, ({ bins }) => bins.map((count) => count ?? "?").join(" / "), "number"],
];

function abortButton({ id, title, state }: JobJson, onDone: () => void): Child {
  async function abort(): Promise<void> {
    if (!await confirmAction(title || id, t.aborting, t.abort)) return;
    await api(`/api/discs/jobs/${encodeURIComponent(id)}/abort`, { method: "POST" });
    onDone();
  }
  const isOver = state === "done" || state === "failed" || state === "aborted";
  return !isOver && h("button", { class: "small", onclick: () => abort().catch(showError) }, t.abort);
}

/** The page. */
export async function createPage({ display, session, isAdmin, signal }: PageContext): Promise<HTMLElement> {
  const makers = { ...await api<DiscsJson>("/api/discs"), isAdmin };
  const refresh = (): unknown => load().catch(showError);
  const aborter: Column<JobJson> = [common.actions, (job) => abortButton(job, refresh), "short actions"];
  const jobs = createTable<JobJson>([
    [t.ordered, ({ created }) => dateTimeText(Date.parse(created), display.calendar), "short"],
    [t.title, ({ title, id }) => title || id, "long"],
    [t.where, ({ target }) => t[target]],
    [
      common.state,
      ({ state, message }) => [badge(states[state], TONES[state]), " ", h("small", {}, message)],
      "long",
    ],
    [
      common.copies,
      (job) => `${job.good_discs} / ${job.copies}${job.bad_discs ? `, ${t.spoilt(job.bad_discs)}` : ""}`,
      "number",
    ],
    ...isAdmin ? [aborter] : [],
  ], makers.drive || makers.ptburn ? t.noJobs : t.noMachine);

  function listActions({ name, list }: SavedList): Child {
    const buttons = session.export ? orderButtons(makers, () => list, refresh) : [];
    if (isAdmin) {
      buttons.push(
        h("button", { onclick: () => removeSavedList(name).then(refresh, showError) }, common.remove),
      );
    }
    for (const button of buttons) button.classList.add("small");
    return h("div", { class: "row" }, buttons);
  }
  const lists = createTable<SavedList>([
    [common.name, ({ name }) => name, "long"],
    [t.kind, ({ list }) => outputs[`${list.kind}_disc`]],
    [t.tracks, ({ list }) => list.tracks.length, "number"],
    [t.length, ({ list }) => lengthText(totalMs(list.tracks.map(spanOf))), "number"],
    [common.copies, ({ list }) => list.copies, "number"],
    [common.actions, listActions, "short actions"],
  ], t.noLists);
  const robots = createTable(ROBOT_COLUMNS, t.noRobots);
  const fault = h("p", { class: "banner danger", role: "status", hidden: true });

  async function load(): Promise<void> {
    const [discs, saved] = await Promise.all([
      api<DiscsJson>("/api/discs", { signal }),
      api<{ lists: SavedList[] }>("/api/cut-lists", { signal }),
    ]);
    jobs.show(discs.jobs);
    robots.show(discs.robots);
    lists.show(saved.lists);
    setText(fault, discs.error ?? "");
    fault.hidden = !discs.error;
  }
  poll(signal, 2000, load);
  return h("div", { class: "stack" }, [
    fault,
    makers.ptburn && card(t.robots, undefined, robots.element),
    card(t.jobs, undefined, jobs.element),
    card(t.lists, undefined, lists.element),
  ]);
}
