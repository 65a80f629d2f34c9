// Listeners see no server paths or internal hosts. It is done to the finished answer, so that a new route is covered.
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { type Hide, hiderOf } from "../../src/access/internals.ts";
import type { Station } from "../../src/station/station.ts";
import type { RequestContext } from "../context.ts";
import { isBrowser } from "./headers.ts";
import { ownOrigin } from "./origin.ts";

/** Members that hold what people wrote or what a log says, which must stay as it is. */
const OWN_WORDS = new Set(["text", "title", "titles", "stream_title", "spot", "also", "token"]);
const PROGRAM_FOLDER = dirname(fileURLToPath(new URL("../../main.ts", import.meta.url)));

const hiders = new WeakMap<object, Hide>();

/** The way to hide a station's paths and hosts, as its settings now stand. */
export function hiderFor({ settings, settingsPath }: Station): Hide {
  return hiders.getOrInsertComputed(
    settings,
    () => hiderOf(settings, [PROGRAM_FOLDER, ...settingsPath ? [dirname(settingsPath)] : []]),
  );
}

/** Admins and peers see everything. So does a program on an open server, since monitoring scripts need the folders. */
export function seesInternals(c: RequestContext): boolean {
  // A request that was refused early has no visitor.
  const { via, account, mayRead } = c.get("visitor") ?? {};
  return !!mayRead && (account?.role === "admin" || via === "peer" || (via === "anonymous" && !isBrowser(c)));
}

function hideInJson(body: string, hide: (text: string) => string): string {
  const walk = (value: unknown, key: string): unknown => {
    if (typeof value === "string") {
      const isOwnPath = /(^|_)url$/.test(key) && value.startsWith("/");
      return OWN_WORDS.has(key) || isOwnPath ? value : hide(value);
    }
    // A saved spot is asked for by its name, so that must not change.
    if (key === "spots") return value;
    if (Array.isArray(value)) return value.map((each) => walk(each, key));
    if (!value || typeof value !== "object") return value;
    return Object.fromEntries(Object.entries(value).map(([name, each]) => [name, walk(each, name)]));
  };
  return JSON.stringify(walk(JSON.parse(body), ""));
}

/** Rewrites JSON, metrics and error pages. A report hides its own, since most of it is the log's text. */
export async function hideInternals(c: RequestContext, station: Station): Promise<void> {
  // Only a body that is to be rewritten may be touched: that turns it into a stream, which is far slower to send.
  const { headers, status } = c.res;
  const type = headers.get("Content-Type") ?? "";
  const isJson = /^application\/(problem\+)?json/.test(type) &&
    !/^\/(static\/|api\/openapi\.json$)/.test(c.req.path);
  const isErrorPage = status >= 400 && type.startsWith("text/html");
  if (!(isJson || isErrorPage || c.req.path === "/metrics") || seesInternals(c) || !c.res.body) return;
  const origin = ownOrigin(c, station.settings.server);
  const hide = (text: string): string =>
    text.startsWith(`${origin}/`) ? text : hiderFor(station)(text, origin);
  const text = await c.res.text();
  const hidden = isJson
    ? hideInJson(text, hide)
    : text.replace(isErrorPage ? /(?<=>)[^<]+/g : /(?<==")(\\.|[^"\\])*/g, (part) =>
      isErrorPage ? hide(part) : hide(part.replaceAll("\\\\", "\\")).replaceAll("\\", "\\\\"));
  c.res = new Response(hidden, { status, headers });
  c.res.headers.delete("Content-Length");
}
