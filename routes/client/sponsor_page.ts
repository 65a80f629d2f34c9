// What the pages for people outside the station share.
import { html } from "hono/html";
import { AircheckError } from "../../src/base/errors.ts";
import type { Station } from "../../src/station/station.ts";
import { formatInstant } from "../../src/time/format.ts";
import type { RequestContext } from "../context.ts";
import { languageOf, sendDocument } from "./page.ts";

const WORDS = {
  en: {
    other: "日本語",
    until: (time: string): string => `This link works until ${time}.`,
    expired: ["This link has expired", "Ask the station for a new one."],
    refused: [
      "This link does not work",
      "It may have been withdrawn, or cut short in the mail. Check that you have all of it, or ask the station for a new one.",
    ],
    failed: ["This cannot be opened now", "Try again in a few minutes. If it still fails, tell the station."],
  },
  ja: {
    other: "English",
    until: (time: string): string => `リンクの有効期限: ${time}`,
    expired: ["リンクの有効期限が切れています", "放送局に新しいリンクをご依頼ください。"],
    refused: [
      "このリンクは使用できません",
      "失効したか、メールで途中が切れた可能性があります。URL 全体をご確認いただくか、放送局に新しいリンクをご依頼ください。",
    ],
    failed: [
      "現在開くことができません",
      "数分後にもう一度お試しください。解決しない場合は放送局にご連絡ください。",
    ],
  },
};

/** Their stylesheets, relative to static/. */
export const SPONSOR_STYLES = ["ui/base.css", "ui/controls.css", "ui/layout.css", "ui/sponsor.css"];

/** The tags that load stylesheets. */
export function styleLinks(paths: readonly string[]): unknown {
  return paths.map((path) => html`<link rel="stylesheet" href="/static/${path}">`);
}

/** `2015-01-06 10:06`. */
export function minuteText(timeMs: number, timeZone: string): string {
  return formatInstant(timeMs, timeZone).slice(0, 16).replace("T", " ");
}

/** When the link ends, and the way to the other language. */
export function sponsorFooter(c: RequestContext, timeZone: string, expiresMs?: number): unknown {
  const words = WORDS[languageOf(c)];
  const other = languageOf(c) === "ja" ? "en" : "ja";
  const query = new URL(c.req.url).searchParams;
  query.set("lang", other);
  return html`
    <footer class="row sponsor-footer">
      <small class="grow">${expiresMs && words.until(minuteText(expiresMs, timeZone))}</small>
      <a href="?${query.toString()}" lang="${other}">${words.other}</a>
    </footer>
  `;
}

/** A small card under the station's name. */
export function sendSponsorCard(
  c: RequestContext,
  { settings }: Station,
  card: { title: string; head?: unknown; body: unknown; expiresMs?: number },
): Promise<Response> {
  return sendDocument(c, {
    title: `${card.title} · ${settings.display.title}`,
    head: [html`<meta name="robots" content="noindex">`, styleLinks(SPONSOR_STYLES), card.head],
    body: html`
      <main class="sponsor card stack">
        <div><p class="station">${settings.display.title}</p><h1>${card.title}</h1></div>
        ${card.body}
        ${sponsorFooter(c, settings.timezone, card.expiresMs)}
      </main>
    `,
  });
}

/** The page in place of the refusal that is in `c.res`. It leads to no sign-in, since its reader has no account. */
export async function refusedLinkPage(c: RequestContext, station: Station, error: Error): Promise<Response> {
  const { status } = c.res;
  const isExpired = error instanceof AircheckError && error.details?.link === "expired";
  const [title, advice] = WORDS[languageOf(c)][isExpired ? "expired" : status >= 429 ? "failed" : "refused"];
  const { body, headers } = await sendSponsorCard(c, station, { title, body: html`<p>${advice}</p>` });
  return new Response(body, { status, headers });
}
