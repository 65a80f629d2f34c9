import type { StatusJson } from "../../routes/monitor/status.ts";
import type { RecorderJson } from "../../routes/recording/status_json.ts";
import type { AlarmJson } from "../../src/monitor/alarm_json.ts";
import { api } from "../ui/api.ts";
import { type Child, fill, h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { dateTimeText } from "../ui/time_text.ts";
import { showError, toast } from "../ui/toast.ts";
import { acknowledge, watchAlarms } from "./alarms.ts";
import { type PageContext, poll } from "../ui/page.ts";
import { fetchRecorders, stateOf } from "./recorders.ts";
import { drawClock } from "./status_clock.ts";
import { drawDisks } from "./status_disks.ts";
import { createMirrorsCard } from "./status_mirrors.ts";
import { badge, card, type Column, createTable, type Table } from "../ui/table.ts";
import { kindName } from "./words.ts";

const t = messages({
  alarms: ["Alarms", "警報"],
  noAlarms: ["No alarm is standing.", "発生中の警報はありません。"],
  since: ["Since", "開始時刻"],
  alarm: ["Alarm", "警報"],
  subject: ["Subject", "対象"],
  message: ["Message", "内容"],
  acknowledged: ["Acknowledged", "確認"],
  acknowledge: ["Acknowledge", "確認する"],
  test: ["Send a test notification", "テスト通知を送信"],
  sent: [(to: string) => `Sent by ${to}.`, (to: string) => `${to} で送信しました。`],
  noTargets: [
    "No webhook or e-mail is set in the settings file.",
    "設定ファイルに Webhook もメールも設定されていません。",
  ],
  disks: ["Disks", "ディスク"],
  clock: ["Clock", "時計"],
  recorders: ["Recorders", "録音"],
  noRecorders: ["Nothing is recorded on this server.", "このサーバーは録音していません。"],
  channel: ["Channel", "チャンネル"],
  state: ["State", "状態"],
  source: ["Source", "入力"],
  file: ["File", "ファイル"],
  drift: ["Drift", "クロック偏差"],
  reconnects: ["Reconnects", "再接続"],
  lost: ["Frames lost", "欠落フレーム"],
  lastFault: [(fault: string) => `Last fault: ${fault}`, (fault: string) => `直近のエラー: ${fault}`],
});

const REFRESH_MS = 3000;

function sendTest(): void {
  api<{ targets: string[] }>("/api/alarms/test", { method: "POST" }).then(
    ({ targets }) => toast(t.sent(targets.join(", "))),
    (error) => showError(error.status === 409 ? t.noTargets : error),
  );
}

function createAlarmTable({ display, isAdmin }: PageContext): Table<AlarmJson> {
  const when = (time: string): string => dateTimeText(Date.parse(time), display.calendar);
  const answer = (alarm: AlarmJson): Child =>
    alarm.acknowledged
      ? `${when(alarm.acknowledged.time)} ${alarm.acknowledged.by}`
      : isAdmin && h("button", { class: "small", onclick: () => acknowledge([alarm]) }, t.acknowledge);
  return createTable<AlarmJson>([
    [t.since, ({ raised }) => when(raised), "short"],
    [t.alarm, ({ kind, acknowledged }) => badge(kindName(kind), acknowledged ? "warn" : "danger"), "short"],
    [t.subject, ({ subject_title }) => subject_title, "name"],
    [t.message, ({ local_message }) => local_message, "long"],
    [t.acknowledged, answer, "short"],
  ], t.noAlarms);
}

function createRecorderTable({ display, isAdmin }: PageContext): Table<RecorderJson> {
  const fault = (text?: string | null): Child => text && h("small", { class: "fault" }, t.lastFault(text));
  const forAdmins: Column<RecorderJson>[] = [
    [t.source, ({ source, last_error }) => [source, fault(last_error)], "long"],
    [t.file, ({ file, folder }) => file && h("span", { title: folder }, file), "short"],
  ];
  return createTable<RecorderJson>([
    [t.channel, ({ title }) => h("b", {}, title)],
    [t.state, (recorder) => badge(...stateOf(recorder)), "short"],
    [t.since, ({ since }) => dateTimeText(Date.parse(since), display.calendar), "short"],
    ...isAdmin ? forAdmins : [],
    [t.drift, ({ drift_ppm }) => drift_ppm === null ? "–" : `${Math.round(drift_ppm) || 0} ppm`, "number"],
    [t.reconnects, ({ reconnects }) => reconnects, "number"],
    [t.lost, ({ frames_lost }) => frames_lost, "number"],
  ], t.noRecorders);
}

/** The standing alarms, the disks, the clock, and each recorder's figures. */
export function createPage(context: PageContext): HTMLElement {
  const { display, isAdmin, signal } = context;
  const [alarms, recorders] = [createAlarmTable(context), createRecorderTable(context)];
  const [disks, clock] = [h("div", { class: "stack" }), h("div")];
  watchAlarms((state) => alarms.show(state.alarms), signal);
  poll(signal, REFRESH_MS, async () => recorders.show(await fetchRecorders(signal)));
  poll(signal, REFRESH_MS, async () => {
    const status = await api<StatusJson>("/api/status", { signal });
    fill(disks, drawDisks(status));
    fill(clock, drawClock(status, display.calendar));
  });
  return h(
    "div",
    { class: "stack" },
    card(t.alarms, isAdmin && h("button", { class: "small", onclick: sendTest }, t.test), alarms.element),
    h("div", { class: "halves" }, card(t.disks, false, disks), card(t.clock, false, clock)),
    card(t.recorders, false, recorders.element),
    isAdmin && createMirrorsCard(signal, REFRESH_MS),
  );
}
