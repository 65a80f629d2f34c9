import { accepts } from "hono/accepts";
import { getCookie } from "hono/cookie";
import { html } from "hono/html";
import type { Station } from "../../src/station/station.ts";
import type { RequestContext } from "../context.ts";
import { scriptPaths } from "./assets.ts";

/** A page that a script draws. Paths are relative to static/. */
export interface Page {
  readonly script: string;
  /** Loaded after the design system's own. */
  readonly styles?: readonly string[];
}

/** The visitor's language: `?lang`, else the choice made with the switch, else the browser's. */
export function languageOf(c: RequestContext): "en" | "ja" {
  const chosen = c.req.query("lang") ?? getCookie(c, "aircheck_language") ??
    accepts(c, {
      header: "Accept-Language",
      supports: ["en", "ja"],
      default: "en",
      match: (wanted) =>
        wanted.toSorted((a, b) => b.q - a.q).find(({ type }) => /^(en|ja)\b/i.test(type))?.type ?? "en",
    });
  return /^ja\b/i.test(chosen) ? "ja" : "en";
}

/** The parts of a document. `head` and `body` are made with Hono's `html`. */
export interface DocumentParts {
  readonly title: string;
  readonly head: unknown;
  readonly body: unknown;
}

/** The text of an HTML document. */
export async function documentText(
  language: string,
  theme: string,
  { title, head, body }: DocumentParts,
): Promise<string> {
  return String(
    await html`
      <!DOCTYPE html>
      <html lang="${language}" data-theme="${theme}">
        <head>
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>${title}</title>
      ${head}
        </head>
        <body>${body}</body>
      </html>
    `,
  );
}

/** An HTML document in the visitor's language and theme. */
export async function sendDocument(c: RequestContext, parts: DocumentParts): Promise<Response> {
  const chosen = getCookie(c, "aircheck_theme");
  const theme = chosen === "light" || chosen === "dark" ? chosen : "auto";
  const head = [html`<link rel="icon" href="/static/ui/icon.svg">`, parts.head];
  c.header("Cache-Control", "private, no-cache");
  return c.html(await documentText(languageOf(c), theme, { ...parts, head }));
}

/** The HTML of a page of the player or the console. It names every module, so that they all load at once. */
export async function sendPage(c: RequestContext, station: Station, page: Page): Promise<Response> {
  const { title } = station.settings.display;
  const [script, ...imports] = await scriptPaths(page.script);
  const styles = ["ui/base.css", "ui/controls.css", "ui/layout.css", ...page.styles ?? []];
  return await sendDocument(c, {
    title,
    head: [
      html`<meta name="application-name" content="${title}">`,
      styles.map((path) => html`<link rel="stylesheet" href="/static/${path}">`),
      html`<script type="module" src="${script}"></script>`,
      imports.map((path) => html`<link rel="modulepreload" href="${path}">`),
    ],
    body:
      html`<noscript><p>This page needs JavaScript. <a href="/app/lists">Plain lists</a> do not.</p></noscript>`,
  });
}
