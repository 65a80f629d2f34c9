import type { StatusJson } from "../../routes/monitor/status.ts";
import type { Calendar } from "../../src/time/broadcast_day.ts";
import { type Child, h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { dateTimeText } from "../ui/time_text.ts";
import { badge } from "../ui/table.ts";

const t = messages({
  source: ["Time source", "時刻の基準"],
  system: ["The server's own clock", "サーバーのシステム時計"],
  bcd: ["Master clock, BCD time code", "親時計（BCD 時刻コード）"],
  pulse: ["Master clock, pulse", "親時計（パルス）"],
  contact: ["Master clock, contact", "親時計（接点）"],
  waiting: ["Waiting", "受信待ち"],
  locked: ["Locked", "同期中"],
  lost: ["Lost", "信号断"],
  offset: ["Correction", "補正量"],
  last: ["Last signal", "最終受信"],
  signals: ["Signals", "受信回数"],
  counts: [
    (good: number, garbled: number, ignored: number) =>
      `${good} good, ${garbled} garbled, ${ignored} ignored`,
    (good: number, garbled: number, ignored: number) => `正常 ${good}、異常 ${garbled}、無視 ${ignored}`,
  ],
  error: ["Fault", "エラー"],
  zone: ["Time zone", "タイムゾーン"],
  started: ["Running since", "起動時刻"],
  version: ["Version", "バージョン"],
});

const TONES = { waiting: "warn", locked: "ok", lost: "danger" } as const;

/** Where the time comes from, and how long the server has run. */
export function drawClock(
  { clock: { master, offset_ms }, started, version }: StatusJson,
  calendar: Calendar,
): Child {
  const when = (time: string): string => dateTimeText(Date.parse(time), calendar);
  const facts: [string, Child][] = [
    [t.source, master ? [t[master.type], " ", badge(t[master.state], TONES[master.state])] : t.system],
    [t.offset, master && `${offset_ms < 0 ? "−" : "+"}${(Math.abs(offset_ms) / 1000).toFixed(3)} s`],
    [t.last, master?.time && when(master.time)],
    [t.signals, master && t.counts(master.accepted, master.garbled, master.ignored)],
    [t.error, master?.error],
    [t.zone, calendar.timeZone],
    [t.started, when(started)],
    [t.version, `aircheck ${version}`],
  ];
  return h(
    "dl",
    { class: "facts" },
    facts.map(([name, value]) => value && [h("dt", {}, name), h("dd", {}, value)]),
  );
}
