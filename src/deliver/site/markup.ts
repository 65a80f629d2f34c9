// The site's HTML. It has no script and only relative links, so it works from any host, and from a disk.
import { html } from "hono/html";
import { weekdayOf } from "../../time/broadcast_day.ts";
import { formatInstant, formatTimeOfDay } from "../../time/format.ts";
import type { Site } from "./episodes.ts";
import type { Page } from "./pages.ts";
import type { Episode } from "./records.ts";

const WORDS = {
  en: {
    weekdays: ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"],
    download: "Download",
    feed: "Podcast feed",
    index: "All pages",
    warning: "This list is for the station alone. Give each sponsor the address of their own page.",
    episodes: "Episodes",
    latest: "Latest",
  },
  ja: {
    weekdays: ["日", "月", "火", "水", "木", "金", "土"],
    download: "ダウンロード",
    feed: "ポッドキャスト (RSS)",
    index: "ページ一覧",
    warning: "この一覧は局内専用です。スポンサーには各ページのアドレスだけをお知らせください。",
    episodes: "本数",
    latest: "最新",
  },
};

/** What stands in every folder that has no page, so that a host never lists it. */
export const BLANK_PAGE =
  '<!DOCTYPE html>\n<html lang="en"><meta name="robots" content="noindex"><title>Nothing here</title></html>\n';

function layout({ dist, stationTitle }: Site, heading: string, head: unknown, body: unknown): string {
  const title = dist.title ?? stationTitle;
  return html`
    <!DOCTYPE html>
    <html lang="${dist.language}">
      <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta name="robots" content="noindex, nofollow">
    <meta name="referrer" content="no-referrer">
    <title>${heading} – ${title}</title>
    <link rel="icon" href="data:,">
    <link rel="stylesheet" href="../style.css">
    ${head}
      </head>
      <body>
        <header>${title}</header>
        <main>
    <h1>${heading}</h1>
    ${body}
        </main>
      </body>
    </html>
  `.toString();
}

/** An episode's broadcast day and time, as its page and its feed give them: `2018-05-18 (Fri) 11:00`. */
export function episodeTime({ dist }: Site, { time }: Episode): string {
  const [date, timeOfDay] = time.split(" ");
  return `${date} (${WORDS[dist.language].weekdays[weekdayOf(date)]}) ${timeOfDay.replace(/:00$/, "")}`;
}

function episodeItem(site: Site, page: Page, episode: Episode): unknown {
  const { downloads, language } = site.dist;
  const href = episode.path.slice(page.address.length + 1);
  const time = episodeTime(site, episode);
  const length = formatTimeOfDay(episode.durationMs + 500).replace(/^00:/, "");
  return html`
    <li>
    <h2><time datetime="${formatInstant(episode.startMs, site.calendar.timeZone)}">${time}</time></h2>
    <p>${length} · ${(episode.byteLength / 1e6).toFixed(1)} MB</p>
    ${downloads ? html`<a href="${href}" download="${episode.name}">${WORDS[language].download}</a>` : ""}
    <audio controls preload="none" src="${href}" aria-label="${time}" ${downloads
      ? ""
      : html`controlslist="nodownload"`}></audio>
    </li>
  `;
}

/** One sponsor's page. It names no other page. */
export function sponsorPage(site: Site, page: Page): string {
  const { downloads, language } = site.dist;
  const facts = page.fields.map((field, index) =>
    index > 0 && field
      ? html`
        <div>
          <dt>${site.merge.labels[index]}</dt>
          <dd>${field}</dd>
        </div>
      `
      : ""
  );
  const feed = html`<link rel="alternate" type="application/rss+xml" href="feed.xml" title="${
    page.fields[0]
  }">`;
  return layout(site, page.fields[0], downloads ? feed : "", [
    facts.some(Boolean) ? html`<dl>${facts}</dl>` : "",
    downloads ? html`<p class="feed"><a href="feed.xml">${WORDS[language].feed}</a></p>` : "",
    html`<ol class="episodes">${page.episodes.map((episode) => episodeItem(site, page, episode))}</ol>`,
  ]);
}

/** The station's list of every page. */
export function indexPage(site: Site, pages: readonly Page[]): string {
  const words = WORDS[site.dist.language];
  const row = ({ address, fields: [name, ...more], episodes }: Page): unknown => {
    const cells = [
      html`<a href="../${address}/index.html">${name || address}</a>`,
      ...more,
      episodes.length,
      episodeTime(site, episodes[0]),
    ];
    return html`<tr>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>`;
  };
  const heads = [...site.merge.labels, words.episodes, words.latest].map((label) => html`<th>${label}</th>`);
  return layout(site, words.index, "", [
    html`<p>${words.warning}</p>`,
    html`
      <table>
        <thead>
          <tr>${heads}</tr>
        </thead>
        <tbody>${pages.map(row)}</tbody>
      </table>
    `,
  ]);
}
