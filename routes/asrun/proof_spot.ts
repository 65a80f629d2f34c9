// What the proof-of-airing page gains when it is about a spot.
import { html } from "hono/html";
import { type Hearing, type ProofRow, unsearchedDays } from "../../src/asrun/proof.ts";
import type { Outcome } from "../../src/asrun/reconcile.ts";
import { formatInstant } from "../../src/time/format.ts";
import { SECOND_MS, type Span } from "../../src/time/span.ts";

/** In each language. */
export const SPOT_WORDS = {
  en: {
    spot: "Spot",
    outcomes: {
      "heard": "Heard",
      "talked-over": "Talked over",
      "cut-short": "Cut short",
      "wrong-cut": "Wrong cut",
      "not-heard": "Logged but not heard",
      "not-logged": "Heard but not logged",
      "not-searched": "Could not be checked",
    },
    reasons: { "not-recorded": "not recorded", "damaged": "damaged", "unreadable": "cannot be read" },
    or: " or ",
    aired: (from: number, to: number): string => `${from} s to ${to} s aired`,
    doubtful: "Time in doubt",
    noAirings: "The spot was not heard.",
    unsearched: "These times could not be searched, so the spot may have aired in them:",
    more: (count: number): string => `and ${count} more, which the CSV lists`,
    spotKey:
      "Heard: the spot's own audio is in the recording, whole. Talked over: it aired whole, under other sound. " +
      "Cut short: only part of it aired. Wrong cut: another version aired in its place. " +
      "An entry is paired with the nearest airing within two minutes.",
  },
  ja: {
    spot: "素材",
    outcomes: {
      "heard": "放送確認",
      "talked-over": "声かぶり",
      "cut-short": "一部欠け",
      "wrong-cut": "素材違い",
      "not-heard": "ログのみ・放送なし",
      "not-logged": "放送あり・ログなし",
      "not-searched": "確認不可",
    },
    reasons: { "not-recorded": "録音なし", "damaged": "破損", "unreadable": "読み込み不可" },
    or: " または ",
    aired: (from: number, to: number): string => `${from} 秒から ${to} 秒までを放送`,
    doubtful: "時刻が不確か",
    noAirings: "この素材の放送は見つかりませんでした。",
    unsearched: "次の時間は検索できなかったため、放送されていた可能性があります:",
    more: (count: number): string => `ほか ${count} 件 (CSV に記載)`,
    spotKey: "放送確認: 素材の音が最初から最後まで録音にあります。声かぶり: ほかの音が重なっています。" +
      "一部欠け: 一部だけが放送されました。素材違い: 別のバージョンが放送されました。" +
      "ログの項目は、前後 2 分以内で最も近い放送と対応づけます。",
  },
};

/** The words of one language. */
export type SpotWords = typeof SPOT_WORDS.en;

const TONES: Record<Outcome, string> = {
  "heard": "ok",
  "talked-over": "warn",
  "not-logged": "warn",
  "not-searched": "",
  "cut-short": "danger",
  "wrong-cut": "danger",
  "not-heard": "danger",
};
const MAX_HOLES_LISTED = 20;

/** An airing to the nearest second. One found 10 ms before the hour must not show as a second early. */
export function toSeconds(span: Span): Span {
  const [fromMs, toMs] = [span.fromMs, span.toMs].map((ms) => Math.round(ms / SECOND_MS) * SECOND_MS);
  return { fromMs, toMs };
}

/** A row's outcome, and under it what was heard and when. */
export function outcomeCell(
  { outcome, airing }: ProofRow,
  clockOf: (ms: number) => string,
  words: SpotWords,
): unknown {
  const seconds = (ms: number): number => Math.round(ms / SECOND_MS);
  const notes = !airing ? [] : [
    `${clockOf(toSeconds(airing).fromMs)} ${[airing.spot, ...airing.also].join(words.or)}`,
    airing.part && words.aired(seconds(airing.part.fromMs), seconds(airing.part.toMs)),
    airing.verdict === "talked-over" && outcome !== "talked-over" && !airing.isRestUnsearched &&
    words.outcomes["talked-over"],
    airing.isDoubtful && words.doubtful,
  ];
  return [
    html`<span class="badge ${TONES[outcome!]}">${words.outcomes[outcome!]}</span>`,
    notes.filter(Boolean).map((note) => html`<p class="heard"><small>${note}</small></p>`),
  ];
}

/** The warning that part of the days could not be searched, if that is so. */
export function unsearchedBanner(hearing: Hearing, timeZone: string, words: SpotWords): unknown {
  const holes = unsearchedDays(hearing);
  const time = (ms: number): string => formatInstant(ms, timeZone).slice(0, 19).replace("T", " ");
  const lines = holes.slice(0, MAX_HOLES_LISTED)
    .map(({ fromMs, toMs, reason }) => `${time(fromMs)} – ${time(toMs)}: ${words.reasons[reason]}`);
  if (holes.length > MAX_HOLES_LISTED) lines.push(words.more(holes.length - MAX_HOLES_LISTED));
  return holes.length > 0 && html`
    <div class="banner warn stack">
      <strong>${words.unsearched}</strong>
      <div>${lines.map((line) => html`<p>${line}</p>`)}</div>
    </div>
  `;
}
