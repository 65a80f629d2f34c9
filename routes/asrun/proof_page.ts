import { html } from "hono/html";
import { formatProblem } from "../../src/asrun/entry.ts";
import type { Findings, LogQuery } from "../../src/asrun/library.ts";
import type { Hearing, ProofRow } from "../../src/asrun/proof.ts";
import { formatInstant, formatTimeOfDay } from "../../src/time/format.ts";
import { wallAt } from "../../src/time/zone.ts";
import type { Channel } from "../../src/timeline/channel.ts";
import { languageOf, sendDocument } from "../client/page.ts";
import type { RequestContext } from "../context.ts";
import { outcomeCell, SPOT_WORDS, type SpotWords, toSeconds, unsearchedBanner } from "./proof_spot.ts";

const WORDS = {
  en: {
    title: "Proof of airing",
    channel: "Channel",
    search: "Search",
    days: "Broadcast days",
    made: "Made",
    result: "Matches",
    columns: ["Day", "Start", "End", "Log entry", "Audio"],
    audio: {
      present: "Present",
      silent: "Silent",
      missing: "Missing",
      doubtful: "Doubtful time",
      damaged: "Damaged",
      unreadable: "Cannot be read now",
      unknown: "No time",
    },
    none: "No entry matches.",
    incomplete: "Not every log could be read, so this report may be incomplete.",
    key: "Present: the recording has sound at that time. Silent: it was recorded, and is mostly quiet. " +
      "Missing: it was not recorded. Doubtful time: the audio there may have aired at another time. " +
      "An entry with no end is judged by its first five seconds.",
    skipped: "The log says that these did not air, so they are not counted:",
    print: "Print",
  },
  ja: {
    title: "放送確認書",
    channel: "チャンネル",
    search: "検索語",
    days: "放送日",
    made: "作成日時",
    result: "該当件数",
    columns: ["放送日", "開始", "終了", "ログの内容", "音声"],
    audio: {
      present: "音声あり",
      silent: "無音",
      missing: "録音なし",
      doubtful: "時刻が不確か",
      damaged: "破損",
      unreadable: "読み出せません",
      unknown: "時刻なし",
    },
    none: "該当する項目はありません。",
    incomplete: "読み込めないログがあるため、この確認書には漏れがあるかもしれません。",
    key: "音声あり: その時刻の録音に音があります。無音: 録音されていますが、大半が無音です。" +
      "録音なし: 録音されていません。時刻が不確か: その録音は別の時刻のものかもしれません。" +
      "終了時刻のない項目は冒頭の 5 秒で判定します。",
    skipped: "次の項目はログ上で未放送のため、件数に含みません:",
    print: "印刷",
  },
};

const TONES = {
  present: "ok",
  silent: "warn",
  missing: "danger",
  doubtful: "warn",
  damaged: "danger",
  unreadable: "warn",
  unknown: "",
};

/** All that the page shows. */
export interface ProofPage {
  readonly station: string;
  readonly channel: Channel;
  readonly query: LogQuery;
  /** Undefined in a report on a spot alone. */
  readonly found?: Findings;
  readonly hearing?: Hearing;
  readonly rows: readonly ProofRow[];
}

type Words = typeof WORDS.en & SpotWords;

function rowOf(row: ProofRow, timeZone: string, words: Words): unknown {
  const { entry, airing, date, audio = "unknown", url } = row;
  const clockOf = (ms?: number): string => ms ? formatTimeOfDay(wallAt(ms, timeZone) - Date.parse(date)) : "";
  const { fromMs, toMs } = entry ?? toSeconds(airing!);
  const problem = entry?.problem && `${entry.file}:${entry.line} ${entry.problem}`;
  return html`
    <tr>
      <td>${date}</td>
      <td>${clockOf(fromMs)}</td>
      <td>${clockOf(toMs)}</td>
      <td class="entry">
        <p>${entry?.text}</p>
        <small>${entry?.log} ${url && html`<a href="${url}">${url}</a>`} ${problem}</small>
      </td>
      <td>${row.outcome
        ? outcomeCell(row, clockOf, words)
        : html`<span class="badge ${TONES[audio]}">${words.audio[audio]}</span>`}</td>
    </tr>
  `;
}

function factsOf({ channel, query, rows, hearing }: ProofPage, words: Words): unknown {
  const { timeZone } = channel.calendar;
  const counts = [
    ...Map.groupBy(
      rows,
      ({ audio, outcome }) => outcome ? words.outcomes[outcome] : words.audio[audio ?? "unknown"],
    ),
  ]
    .map(([label, own]) => `${label} ${own.length}`);
  const facts = [
    [words.channel, [channel.title, query.log].filter(Boolean).join(" · ")],
    [words.search, query.text],
    [words.spot, hearing?.findings.spots.join(", ")],
    [words.days, `${query.from} – ${query.to} (${timeZone})`],
    [words.result, counts.length > 0 ? `${rows.length} (${counts.join(", ")})` : "0"],
    [words.made, formatInstant(channel.clock.nowMs(), timeZone).slice(0, 16).replace("T", " ")],
  ];
  return facts.filter(([, value]) => value).map(([name, value]) =>
    html`
      <dt>${name}</dt>
      <dd>${value}</dd>
    `
  );
}

/** The proof-of-airing report as a page that prints well and needs no script. */
export function sendProofPage(c: RequestContext, page: ProofPage): Promise<Response> {
  const { channel, query, found = { entries: [], problems: [] }, rows, hearing } = page;
  const words = { ...WORDS[languageOf(c)], ...SPOT_WORDS[languageOf(c)] };
  const errors = found.problems.filter(({ level }) => level === "error");
  const notes = found.problems.filter(({ level }) => level === "note");
  const skipped = found.entries.filter(({ aired }) => aired === false);
  const styles = ["ui/base", "ui/controls", "ui/layout", "asrun/proof"];
  const table = html`
    <table>
      <thead>
        <tr>${words.columns.map((name) => html`<th scope="col">${name}</th>`)}</tr>
      </thead>
      <tbody>${rows.map((row) => rowOf(row, channel.calendar.timeZone, words))}</tbody>
    </table>
  `;
  return sendDocument(c, {
    title: `${words.title} ${channel.title} ${query.from} – ${query.to}`,
    head: [
      styles.map((name) => html`<link rel="stylesheet" href="/static/${name}.css">`),
      html`<script type="module" src="/static/asrun/proof/proof.js"></script>`,
    ],
    body: html`
      <main class="proof card stack narrow">
        <header>
          <div><small>${page.station}</small><h1>${words.title}</h1></div>
          <nav class="row">
            <a class="button" href="/api/channels/${channel.id}/logs/report.csv${new URL(c.req.url)
              .search}">CSV</a>
            <button class="primary" id="print" hidden>${words.print}</button>
          </nav>
        </header>
        <dl>${factsOf(page, words)}</dl>
        ${errors.length > 0 && html`
          <div class="banner danger stack">
            <strong>${words.incomplete}</strong>
            ${errors.map((error) => html`<p>${formatProblem(error)}</p>`)}
          </div>
        `}
        ${hearing && unsearchedBanner(hearing, channel.calendar.timeZone, words)}
        ${rows.length > 0 ? table : html`<p class="empty">${hearing ? words.noAirings : words.none}</p>`}
        ${skipped.length > 0 && html`
          <div class="banner warn stack">
            <strong>${words.skipped}</strong>
            ${skipped.map(({ date, text }) => html`<p>${date} ${text}</p>`)}
          </div>
        `}
        <small>${hearing ? words.spotKey : words.key}</small>
        ${notes.map((note) => html`<small>${formatProblem(note)}</small>`)}
      </main>
    `,
  });
}
