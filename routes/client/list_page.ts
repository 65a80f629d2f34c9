// The frame and the words of the plain lists.
import { html } from "hono/html";
import type { Station } from "../../src/station/station.ts";
import type { RequestContext } from "../context.ts";
import { languageOf, sendDocument } from "./page.ts";

const WORDS = {
  en: {
    channels: "Channels",
    player: "Player",
    live: "Listen live",
    hour: "Hour",
    recorded: "Recorded",
    links: "Links",
    whole: "Complete",
    missing: "Missing",
    notRecorded: "Not recorded",
    doubtful: "Doubtful time:",
    unreadable: "Cannot be read now:",
    download: "Download",
    noChannels: "There are no channels.",
    noDays: "Nothing is recorded on this channel.",
    noHours: "Nothing is recorded on this day.",
    otherLanguage: "日本語",
  },
  ja: {
    channels: "チャンネル",
    player: "プレーヤー",
    live: "ライブを聴く",
    hour: "時刻",
    recorded: "録音",
    links: "リンク",
    whole: "欠落なし",
    missing: "欠落",
    notRecorded: "録音なし",
    doubtful: "時刻が不確か:",
    unreadable: "現在読み出せません:",
    download: "ダウンロード",
    noChannels: "チャンネルがありません。",
    noDays: "このチャンネルには録音がありません。",
    noHours: "この日の録音はありません。",
    otherLanguage: "English",
  },
};

/** The lists' words in the visitor's language. */
export function wordsOf(c: RequestContext): typeof WORDS.en {
  return WORDS[languageOf(c)];
}

/** A link to another list. With no script to set a cookie, a chosen language travels in the address. */
export function listLink(c: RequestContext, path: string, text: string): unknown {
  return html`<a href="${path}${c.req.query("lang") ? `?lang=${languageOf(c)}` : ""}">${text}</a>`;
}

/** A list under the station's title and stylesheet. `trail` holds the links to the lists above it. */
export function sendList(
  c: RequestContext,
  station: Station,
  { heading, trail = [], content }: { heading: string; trail?: readonly unknown[]; content: unknown },
): Promise<Response> {
  const { title } = station.settings.display;
  const other = languageOf(c) === "ja" ? "en" : "ja";
  const language = html`<a class="language" lang="${other}" href="?lang=${other}">${
    wordsOf(c).otherLanguage
  }</a>`;
  return sendDocument(c, {
    title: `${heading} – ${title}`,
    head: html`<link rel="stylesheet" href="/static/lists.css">`,
    body: [
      html`
        <header>
          <nav>${listLink(c, "/app/lists", title)} ${trail} ${language}</nav>
        </header>
      `,
      html`<main><h1>${heading}</h1>${content}</main>`,
    ],
  });
}
