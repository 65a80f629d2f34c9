// Taking the server's paths and the station's hosts out of a message.
import { tmpdir } from "node:os";
import { isAbsolute } from "node:path";
import { isUrl } from "../schema/fields.ts";

/** Gives a text without paths and hosts. URLs of `ownOrigin` stay. */
export type Hide = (text: string, ownOrigin?: string) => string;

const HOST = "[host]";
const URL_IN_TEXT = /\b[a-z][a-z\d+.-]+:\/\/[^\s"'<>]*[^\s"'<>.,:;)]/gi;
/** An address that a name resolved to, or that a server redirected to, is in no setting. */
const ADDRESS =
  /(?<![\w./])(?:\d{1,3}\.){3}\d{1,3}(?::\d+)?(?![\w]|\.\d)|\[[\da-f]*:[\da-f]*:[\da-f:.]*\](?::\d+)?/gi;
/** The system's errors quote the path, which may be one that a symbolic link leads to. */
const QUOTED_PATH = /(?<=')(?:\/|[a-z]:\\|\\\\)[^']*(?=')/gi;

function* stringsIn(value: unknown, key = ""): Generator<[key: string, text: string]> {
  if (typeof value === "string") yield [key, value];
  else if (value && typeof value === "object") {
    for (const [name, each] of Object.entries(value)) yield* stringsIn(each, name);
  }
}

function anyOf(texts: Iterable<string>): string {
  return [...texts].sort((a, b) => b.length - a.length).map(RegExp.escape).join("|") || "(?!)";
}

/**
 * Hides every path and host that `settings` name, and any other that a message shows by its form. Each folder keeps
 * one number, so that two disks can still be told apart.
 */
export function hiderOf(
  settings: { readonly channels: object; readonly server: { readonly tls?: object } },
  morePaths: readonly string[],
): Hide {
  const { channels, server, ...rest } = settings;
  const strings = [...stringsIn([channels, rest, server.tls])];
  const paths = [...strings.map(([, text]) => text), ...morePaths, tmpdir()]
    .filter((text) => isAbsolute(text) && text.length > 1);
  const folders = [...new Set(paths)];
  const hosts = strings.flatMap(([key, text]) =>
    isUrl(text) ? URL.parse(text)?.hostname ?? [] : key === "host" ? text : []
  )
    .filter((host) => host && !Object.hasOwn(channels, host));
  const folder = new RegExp(`(?<![\\w/\\]])(?:${anyOf(folders)})(?![\\w-])`, "g");
  const host = new RegExp(`(?<![\\w./[-])(?:${anyOf(hosts)})(?::\\d+)?(?![\\w-])`, "gi");
  return (text, ownOrigin) => {
    const isOwn = (url: string): boolean => url === ownOrigin || url.startsWith(`${ownOrigin}/`);
    // A lone word is an id or a state, even if a host has the same name.
    if (/^[\w-]*$/.test(text)) return text;
    return text.replace(URL_IN_TEXT, (url) => isOwn(url) ? url : HOST)
      .replace(folder, (path) => `[folder ${folders.indexOf(path) + 1}]`)
      .replace(QUOTED_PATH, "[path]")
      .replace(host, HOST)
      .replace(ADDRESS, HOST);
  };
}
