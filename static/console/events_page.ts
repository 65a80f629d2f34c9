import type { EventJson, WordsJson } from "../../src/monitor/alarm_json.ts";
import { api } from "../ui/api.ts";
import { messages } from "../ui/messages.ts";
import { dateTimeText } from "../ui/time_text.ts";
import { choiceFilter, createHistory } from "./history.ts";
import type { PageContext } from "../ui/page.ts";
import { badge } from "../ui/table.ts";
import { kindName, KINDS } from "./words.ts";

const t = messages({
  time: ["Time", "時刻"],
  type: ["Type", "区分"],
  kind: ["Event", "イベント"],
  subject: ["Subject", "対象"],
  message: ["Message", "内容"],
  user: ["User", "ユーザー"],
  raised: ["Raised", "発生"],
  cleared: ["Cleared", "復旧"],
  acknowledged: ["Acknowledged", "確認"],
  note: ["Note", "情報"],
});

type Row = EventJson & WordsJson;

const TONES = { raised: "danger", cleared: "ok", acknowledged: "warn", note: "" } as const;

/** The alarms that came and went, and other things worth knowing. */
export function createPage({ display, signal }: PageContext): HTMLElement {
  return createHistory<Row>({
    columns: [
      [t.time, ({ time }) => dateTimeText(Date.parse(time), display.calendar), "short"],
      [t.type, ({ type }) => badge(t[type], TONES[type]), "short"],
      [t.kind, ({ kind }) => kindName(kind), "short"],
      [t.subject, ({ subject_title }) => subject_title, "name"],
      [t.message, ({ local_message }) => local_message, "long"],
      [t.user, ({ user }) => user],
    ],
    filters: choiceFilter(t.kind, "kind", KINDS.map((kind) => [kind, kindName(kind)])),
    fetchRows: async (query) => (await api<{ events: Row[] }>("/api/events", { query, signal })).events,
  }, signal);
}
