// A page's podcast feed: RSS 2.0 with the iTunes tags that podcast apps look for.
import { html as xml } from "hono/html";
import type { Site } from "./episodes.ts";
import { episodeTime } from "./markup.ts";
import type { Page } from "./pages.ts";
import type { Episode } from "./records.ts";

/** The feed of a page. With no `dist.url` its links are relative to itself. */
export function podcastFeed(site: Site, page: Page): string {
  const { url, language, title = site.stationTitle } = site.dist;
  const link = (path: string): string => url ? url + path : path.slice(page.address.length + 1);
  const item = (episode: Episode): unknown => {
    const type = episode.extension === "wav" ? "audio/wav" : "audio/mpeg";
    return xml`
      <item>
        <title>${page.fields[0]} ${episodeTime(site, episode)}</title>
        <guid isPermaLink="false">${page.address} ${episode.time} ${episode.extension}</guid>
        <pubDate>${new Date(episode.startMs).toUTCString()}</pubDate>
        <enclosure url="${link(episode.path)}" length="${episode.byteLength}" type="${type}" />
        <itunes:duration>${Math.round(episode.durationMs / 1000)}</itunes:duration>
      </item>
    `;
  };
  // itunes:block keeps a feed out of the public directories.
  return xml`
    <?xml version="1.0" encoding="utf-8"?>
    <rss version="2.0" xmlns:itunes="http://www.itunes.com/dtds/podcast-1.0.dtd">
      <channel>
        <title>${page.fields[0]}</title>
        <link>${link(`${page.address}/index.html`)}</link>
        <description>${page.fields.filter(Boolean).join(" / ")}</description>
        <language>${language}</language>
        <itunes:author>${title}</itunes:author>
        <itunes:block>Yes</itunes:block>${page.episodes.map(item)}
      </channel>
    </rss>
  `.toString().trimStart();
}

/** Makes a feed's relative links absolute, for a server that knows the address it was asked at. */
export function withAbsoluteLinks(feed: string, feedUrl: string): string {
  const base = xml`${new URL(".", feedUrl).href}`.toString();
  return feed.replace(/(?<=<link>|<enclosure url=")(?!https?:)/g, () => base);
}
