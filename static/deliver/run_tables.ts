// What is to come, and what has been made.
import type { EntryJson, RunJson } from "../../src/deliver/programmes/report.ts";
import { formatDuration } from "../../src/time/format.ts";
import { badge, type Column, createTable, type Table } from "../ui/table.ts";
import { withQuery } from "../ui/api.ts";
import { iconButton } from "../ui/button.ts";
import { type Child, h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { dateText } from "../ui/time_text.ts";
import { common, outputs } from "./words.ts";

const t = messages({
  when: ["On the air", "放送日時"],
  output: ["Output", "出力"],
  noNext: ["Nothing comes in the next two weeks.", "2 週間以内の予定はありません。"],
  noHistory: ["Nothing has been made yet.", "まだ作成されていません。"],
  until: [(date: string) => `to ${date}`, (date: string) => `${date} まで`],
  again: ["Make it again", "再作成"],
  tracks: [(count: number) => `${count} tracks`, (count: number) => `${count} トラック`],
});

const states = messages({
  "waiting": ["Waiting", "待機中"],
  "asked": ["Waiting", "待機中"],
  "done": ["Made", "作成済み"],
  "gap": ["Has a gap", "欠落あり"],
  "failed": ["Failed", "失敗"],
  "disc-failed": ["Disc failed", "ディスク作成失敗"],
  "dismissed": ["Given up", "中止"],
});

const TONES = { "done": "ok", "gap": "warn", "failed": "danger", "disc-failed": "danger" } as const;

/** A week's disc is made after its last slot, so that day is given too. */
function whenText({ date, time, cuts, ends }: RunJson): Child {
  const until = cuts.length > 1 && h("small", { class: "fault" }, t.until(dateText(ends.slice(0, 10))));
  return [`${dateText(date)} ${time}`, until];
}

function nameCell({ fields: [name, ...more] }: RunJson): Child {
  return [name, h("small", { class: "fault" }, more.filter(Boolean).join(" / "))];
}

/** The next runs. */
export function createNextTable(label: string): Table<RunJson> {
  return createTable<RunJson>([
    [t.when, whenText, "short"],
    [label, nameCell, "long"],
    [
      t.output,
      ({ output, cuts }) => `${outputs[output]}${cuts.length > 1 ? `, ${t.tracks(cuts.length)}` : ""}`,
    ],
  ], t.noNext);
}

function stateCell({ state, gap_seconds, error, path }: EntryJson): Child {
  const tones: Partial<Record<EntryJson["state"], "ok" | "warn" | "danger">> = TONES;
  const note = state === "gap" ? common.missing(formatDuration(gap_seconds * 1000)) : error;
  return h(
    "div",
    { title: path },
    badge(states[state], tones[state]),
    note && h("small", { class: "fault" }, note),
  );
}

/** The history. Each time leads to the player, with the cut marked. */
export function createHistoryTable(label: string, redo?: (entry: EntryJson) => void): Table<EntryJson> {
  const link = (entry: EntryJson): Child => {
    const [{ channel, from, to }] = entry.cuts;
    return h("a", { href: withQuery("/", { channel, at: from, in: from, out: to }) }, whenText(entry));
  };
  const again: Column<EntryJson> = [
    common.actions,
    (entry) => iconButton("again", t.again, { class: "small square", onclick: () => redo!(entry) }),
    "short actions",
  ];
  return createTable<EntryJson>(
    [
      [t.when, link, "short"],
      [label, nameCell, "long"],
      [common.state, stateCell, "outcome"],
      ...redo ? [again] : [],
    ],
    t.noHistory,
  );
}
