import { html, raw } from "hono/html";
import { formatProblem } from "../../src/asrun/entry.ts";
import type { ProofRow } from "../../src/asrun/proof.ts";
import { clipOf, type Report } from "../../src/asrun/report.ts";
import { formatTimeOfDay } from "../../src/time/format.ts";
import { wallAt } from "../../src/time/zone.ts";
import { staticAsset } from "../client/assets.ts";
import { clipHref } from "../client/clip_page.ts";
import { documentText, languageOf, sendDocument } from "../client/page.ts";
import { minuteText, SPONSOR_STYLES, sponsorFooter, styleLinks } from "../client/sponsor_page.ts";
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
    clips: "The clip of an entry with no end is one minute long.",
    print: "Print",
    share: "Share",
    zip: "ZIP with audio",
    play: "Play",
    gone: "No longer kept",
    failed: "It cannot be played now",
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
    clips: "終了時刻のない項目の音声は 1 分間です。",
    print: "印刷",
    share: "共有",
    zip: "音声付き ZIP",
    play: "再生",
    gone: "保存期間終了",
    failed: "現在再生できません",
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

const STYLES = [...SPONSOR_STYLES, "asrun/proof.css"];
const SCRIPT = "/static/asrun/proof/proof.js";

type Words = typeof WORDS.en & SpotWords;

/** What differs between the station's page, a signed link's and the one in a ZIP file. */
interface Edition {
  readonly words: Words;
  hrefOf(row: ProofRow): string | undefined;
  readonly actions?: unknown;
  readonly footer?: unknown;
}

function wordsIn(language: "en" | "ja"): Words {
  return { ...WORDS[language], ...SPOT_WORDS[language] };
}

function titleOf({ channel, query }: Report, words: Words): string {
  return `${words.title} ${channel.title} ${query.from} – ${query.to}`;
}

function rowOf(row: ProofRow, report: Report, { words, hrefOf }: Edition): unknown {
  const { entry, airing, date, audio = "unknown" } = row;
  const { timeZone } = report.channel.calendar;
  const clockOf = (ms?: number): string => ms ? formatTimeOfDay(wallAt(ms, timeZone) - Date.parse(date)) : "";
  const { fromMs, toMs } = entry ?? toSeconds(airing!);
  const problem = entry?.problem && `${entry.file}:${entry.line} ${entry.problem}`;
  const href = hrefOf(row);
  const play = href
    ? html`<a class="button play" href="${href}" aria-label="${words.play} ${date} ${clockOf(fromMs)}"></a>`
    : clipOf(row, report) && html`<small>${words.gone}</small>`;
  return html`
    <tr>
      <td class="day">${date}</td>
      <td class="start">${clockOf(fromMs)}</td>
      <td class="end">${clockOf(toMs)}</td>
      <td class="entry">
        <p>${entry?.text}</p>
        <small>${entry?.log} ${problem}</small>
      </td>
      <td class="result">${row.outcome
        ? outcomeCell(row, clockOf, words)
        : html`<span class="badge ${TONES[audio]}">${words.audio[audio]}</span>`}</td>
      <td class="listen">${play}</td>
    </tr>
  `;
}

function factsOf({ channel, query, rows, hearing, madeMs }: Report, words: Words): unknown {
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
    [words.made, minuteText(madeMs, timeZone)],
  ];
  return facts.filter(([, value]) => value).map(([name, value]) =>
    html`
      <dt>${name}</dt>
      <dd>${value}</dd>
    `
  );
}

function bodyOf(report: Report, edition: Edition): unknown {
  const { channel, found = { entries: [], problems: [] }, rows, hearing } = report;
  const { words } = edition;
  const errors = found.problems.filter(({ level }) => level === "error");
  const notes = found.problems.filter(({ level }) => level === "note");
  const skipped = found.entries.filter(({ aired }) => aired === false);
  const hasOpenEnd = rows.some(({ entry, airing }) => !airing && entry?.fromMs && !entry.toMs);
  const table = html`
    <table data-failed="${words.failed}">
      <thead>
        <tr>
          ${words.columns.map((name) => html`<th scope="col">${name}</th>`)}
          <th scope="col" class="listen">${words.play}</th>
        </tr>
      </thead>
      <tbody>${rows.map((row) => rowOf(row, report, edition))}</tbody>
    </table>
  `;
  return html`
    <main class="sponsor proof card stack">
      <header>
        <div><p class="station">${report.station}</p><h1>${words.title}</h1></div>
        <nav class="row">
          <button id="print" hidden>${words.print}</button>
          ${edition.actions}
        </nav>
      </header>
      <dl class="facts">${factsOf(report, words)}</dl>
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
      <small>${hearing ? words.spotKey : words.key} ${hasOpenEnd && words.clips}</small>
      ${notes.map((note) => html`<small>${formatProblem(note)}</small>`)}
      ${edition.footer}
    </main>
  `;
}

/** The report as a page that prints well and needs no script. With `link`, it is that signed link's page. */
export function sendProofPage(
  c: RequestContext,
  report: Report,
  link?: { token: string; expiresMs: number },
): Promise<Response> {
  const { channel } = report;
  const words = wordsIn(languageOf(c));
  const { search } = new URL(c.req.url);
  const files = link ? `/app/shared/${channel.id}/report` : `/api/channels/${channel.id}/logs/report`;
  const hrefOf = (row: ProofRow): string | undefined => {
    const clip = clipOf(row, report);
    return clip && clipHref(channel, { ...clip, token: link?.token });
  };
  const actions = [
    html`<a class="button" href="${files}.csv${search}">CSV</a>`,
    c.get("visitor").mayExport &&
    html`<a class="button ${link && "primary"}" href="${files}.zip${search}">${words.zip}</a>`,
    !link &&
    html`<button class="primary" id="share" data-links="${files}-links${search}" hidden>${words.share}</button>`,
  ];
  const footer = sponsorFooter(c, channel.calendar.timeZone, link?.expiresMs);
  return sendDocument(c, {
    title: titleOf(report, words),
    head: [
      html`<meta name="robots" content="noindex">`,
      styleLinks(STYLES),
      html`<script type="module" src="${SCRIPT}"></script>`,
      !link && html`<script type="module" src="/static/asrun/proof_share/proof_share.js"></script>`,
    ],
    body: bodyOf(report, { words, hrefOf, actions, footer }),
  });
}

/** The page with its styles and script inside it, so that it works from a folder with no network. */
export async function offlineProofPage(
  language: "en" | "ja",
  report: Report,
  hrefOf: Edition["hrefOf"],
): Promise<string> {
  const read = async (path: string): Promise<string> =>
    new TextDecoder().decode((await staticAsset(path)).bytes);
  const styles = await Promise.all(STYLES.map((path) => read(`/static/${path}`)));
  const script = (await read(SCRIPT)).replace(/^\/\/# sourceMappingURL.*/m, "");
  const words = wordsIn(language);
  return await documentText(language, "auto", {
    title: titleOf(report, words),
    head: raw(`<style>${styles.join("")}</style><script type="module">${script}</script>`),
    body: bodyOf(report, { words, hrefOf }),
  });
}
