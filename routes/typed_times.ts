// Times in a URL as people type them. Each is respelled here, so that the routes see only fixed, plain times.
import type { Station } from "../src/station/station.ts";
import { fixStart, fixTime } from "../src/time/relative.ts";
import type { App } from "./context.ts";

const TIME_IN_PATH = /^((?:\/embed)?\/([^/]+)\/)(.+?)(\.[a-z][a-z\d]*|\/)?$/i;
const SLASHED_DATE = /^(\d{4})\/(\d\d?)\/(\d\d?)(?:\/(.+)|([T _].+))?$/i;
/** Nearly every request has such a path and no `from` or `to`, and needs no closer look. */
const PLAIN = /^\/[^/]+\/(?:\d{4}-|\d{8}|live)/;

function withoutSlashes(time: string): string {
  return time.replace(
    SLASHED_DATE,
    (_, year, month, day, slashed?: string, joined = "") =>
      `${year}-${month.padStart(2, "0")}-${day.padStart(2, "0")}` +
      (slashed ? `T${slashed.replaceAll("/", ":")}` : joined),
  );
}

/** Adds this before every route. An answer to a relative time is never cached, and says where its fixed URL is. */
export function addTypedTimes(app: App, station: Station): void {
  app.use(async (c, next) => {
    const isRead = c.req.method === "GET" || c.req.method === "HEAD";
    if (!isRead || (PLAIN.test(c.req.path) && !c.req.url.includes("to="))) return await next();
    const url = new URL(c.req.url);
    let isRelative = false;
    const fixed = (text: string, fix: typeof fixTime): string => {
      const result = fix(text, station.calendar, station.clock.nowMs());
      isRelative ||= result !== text;
      return result;
    };
    const [, prefix, channel, typed, ending = ""] = TIME_IN_PATH.exec(c.req.path) ?? [];
    if (station.channels.has(channel)) {
      const plain = typed.replace(/%2F/gi, "/").replace(/%3A/gi, ":").replace(/%2B/gi, "+");
      const time = fixed(withoutSlashes(plain.replace(/(?<=^[a-z]+)\+/i, " ")), fixStart);
      if (isRelative || SLASHED_DATE.test(plain)) url.pathname = prefix + time + ending;
    }
    for (const [name, fix] of [["from", fixStart], ["to", fixTime]] as const) {
      const text = url.searchParams.get(name);
      const time = text && fixed(text, fix);
      if (time && time !== text) url.searchParams.set(name, time);
    }
    if (url.href === new URL(c.req.url).href) return await next();
    const location = url.pathname + url.search;
    // A player asks again, for another range or a longer playlist, and must then get the same audio.
    // Playlists and lists also hold relative links.
    if ((isRelative && c.req.header("Range")) || ending === "/" || ending.toLowerCase() === ".m3u8") {
      return c.body(null, 302, { "Location": location, "Cache-Control": "no-store" });
    }
    const request = new Request(url, {
      method: c.req.method,
      headers: c.req.raw.headers,
      signal: c.req.raw.signal,
    });
    const response = await app.fetch(request, c.env);
    if (isRelative) {
      response.headers.set("Cache-Control", "no-store");
      response.headers.set("Content-Location", location);
      response.headers.delete("ETag");
    }
    return response;
  });
}
