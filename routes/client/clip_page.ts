// The page that a shared clip opens.
import { html } from "hono/html";
import { tidyTitle } from "../../src/playback/clip_title.ts";
import { requestedSpan } from "../../src/playback/open_answer.ts";
import type { Station } from "../../src/station/station.ts";
import { broadcastTime, formatInstant, formatLocal, formatTimeOfDay } from "../../src/time/format.ts";
import { SECOND_MS, type Span, totalMs } from "../../src/time/span.ts";
import type { Channel } from "../../src/timeline/channel.ts";
import { findCoverage } from "../../src/timeline/coverage.ts";
import type { RequestContext } from "../context.ts";
import { languageOf } from "./page.ts";
import { sendSponsorCard } from "./sponsor_page.ts";

const WORDS = {
  en: {
    title: "Broadcast recording",
    channel: "Channel",
    day: "Broadcast day",
    time: "Time",
    length: "Length",
    download: (type: string): string => `Download ${type}`,
    none: "The station has no recording of this time.",
    unaired: "This has not finished airing yet.",
    gaps: (seconds: number): string => `${seconds} s of this are not in the recording, and play as silence.`,
    doubtful: "Some of this audio may have aired at another time.",
    unreadable: "The recording cannot be read now. Try again later.",
  },
  ja: {
    title: "放送同録",
    channel: "チャンネル",
    day: "放送日",
    time: "放送時刻",
    length: "長さ",
    download: (type: string): string => `${type} をダウンロード`,
    none: "この時刻の録音はありません。",
    unaired: "この区間はまだ放送が終わっていません。",
    gaps: (seconds: number): string => `このうち ${seconds} 秒は録音がなく、無音になります。`,
    doubtful: "この音声の一部は、別の時刻に放送された可能性があります。",
    unreadable: "現在、録音を読み出せません。しばらくしてからお試しください。",
  },
};

/** A clip to show. `token` and `expiresMs` are its signed link's, if it needs one. */
export interface SharedClip {
  readonly span: Span;
  readonly title?: string;
  readonly token?: string;
  readonly expiresMs?: number;
}

/** The path and query of a span as a file. */
export function clipHref(
  { id, calendar }: Pick<Channel, "id" | "calendar">,
  { span, title, token }: SharedClip,
  extension = "mp3",
): string {
  const [from, to] = [span.fromMs, span.toMs].map((timeMs) => formatLocal(timeMs, calendar.timeZone));
  const query = new URLSearchParams({ to, ...title && { title }, ...token && { token } });
  return `/${id}/${from.replace("+", "%2B")}.${extension}?${query.toString().replaceAll("%3A", ":")}`;
}

async function stateOf(
  { catalog, clock }: Channel,
  span: Span,
  words: typeof WORDS.en,
): Promise<{ warnings: string[]; hasAudio: boolean }> {
  if (span.toMs > clock.nowMs()) return { warnings: [words.unaired], hasAudio: true };
  const { spans, gaps, doubtful, unreadable } = await findCoverage(catalog, requestedSpan(span));
  if (unreadable.length > 0) return { warnings: [words.unreadable], hasAudio: false };
  if (spans.length === 0) return { warnings: [words.none], hasAudio: false };
  const lostSeconds = Math.round(totalMs(gaps) / 100) / 10;
  const warnings = [
    ...lostSeconds > 0 ? [words.gaps(lostSeconds)] : [],
    ...doubtful.length > 0 ? [words.doubtful] : [],
  ];
  return { warnings, hasAudio: true };
}

/** The station, the time, a waveform, play and download. */
export async function sendClipPage(
  c: RequestContext,
  station: Station,
  channel: Channel,
  clip: SharedClip,
): Promise<Response> {
  const [{ span, token, expiresMs }, { calendar }] = [clip, channel];
  const [language, title] = [languageOf(c), tidyTitle(clip.title)];
  const words = WORDS[language];
  const { warnings, hasAudio } = await stateOf(channel, span, words);
  const [start, end] = [span.fromMs, span.toMs].map((timeMs) => broadcastTime(timeMs, calendar));
  const day = (date: string): string =>
    new Date(date).toLocaleDateString(language, { dateStyle: "full", timeZone: "UTC" });
  const endText = `${end.date === start.date ? "" : `${end.date} `}${formatTimeOfDay(end.timeOfDayMs)}`;
  const facts = [
    [words.channel, channel.title],
    [words.day, day(start.date)],
    [words.time, `${formatTimeOfDay(start.timeOfDayMs)} – ${endText} (${calendar.timeZone})`],
    [
      words.length,
      formatTimeOfDay(Math.round(totalMs([span]) / SECOND_MS) * SECOND_MS).replace(/^00:0?/, ""),
    ],
  ];
  const [from, to] = [span.fromMs, span.toMs].map((timeMs) => formatInstant(timeMs, calendar.timeZone));
  const href = (extension: string): string => clipHref(channel, { span, title, token }, extension);
  const download = (extension: string, tone: string): unknown =>
    html`<a class="button ${tone}" href="${href(extension)}&download">${
      words.download(extension.toUpperCase())
    }</a>`;
  const player = html`
    <aircheck-player bare channel="${channel.id}" from="${from}" to="${to}"
      token="${token}"></aircheck-player>
    <noscript><audio controls preload="none" src="${href("mp3")}"></audio></noscript>
    ${c.get("visitor").mayExport &&
      html`<div class="row downloads">${download("mp3", "primary")}${download("wav", "")}</div>`}
  `;
  return await sendSponsorCard(c, station, {
    title: title ?? words.title,
    expiresMs,
    head: html`<script src="/embed.js" defer></script>`,
    body: [
      html`<dl class="facts">${
        facts.map(([name, value]) =>
          html`
            <dt>${name}</dt>
            <dd>${value}</dd>
          `
        )
      }</dl>`,
      warnings.map((text) => html`<p class="banner warn">${text}</p>`),
      hasAudio && player,
    ],
  });
}
