// Which files in a log's folder belong to it.
import { join } from "node:path";
import { MONTH } from "./read/date_text.ts";
import { isKept, type LogSettings } from "./settings.ts";

/** What lies beside logs and is not one: sound, pictures, archives, programs, and editors' spare copies. */
const NOT_A_LOG =
  /\.(mp[234]|wav|flac|ogg|aac|m4a|jpe?g|png|gif|bmp|zip|gz|7z|lzh|exe|dll|lnk|db|ini|toml|bak|tmp|part|swp|lock)$|~$/i;
const MAX_DEPTH = 5;

/** A pattern with no wildcard is any part of the name, such as an extension. */
function compile(pattern: string): RegExp {
  const slashed = pattern.normalize("NFC").replaceAll("\\", "/");
  const glob = /[*?/]/.test(slashed) ? slashed : `*${slashed}*`;
  const wildcards: Record<string, string> = { "**/": "(?:.*/)?", "**": ".*", "*": "[^/]*", "?": "[^/]" };
  return new RegExp(
    `^${glob.replace(/\*\*\/?|[^]/gu, (part) => wildcards[part] ?? RegExp.escape(part))}$`,
    "iu",
  );
}

/** A folder named after a year, a month or a day: `2015`, `01`, `2015-01`, `01 January`, `Jan`. */
const DATE_FOLDER = new RegExp(String.raw`^[\d\-_. 年月日]*(?:\d[年月日]?|${MONTH}[\d\-_ ]*)$`, "i");

function isDateFolder(name: string): boolean {
  return DATE_FOLDER.test(name.normalize("NFC"));
}

/** Tells whether a path, relative to the log's folder and with `/`, is one of its files. */
export function fileMatcher({ patterns }: LogSettings): (file: string) => boolean {
  const compiled = patterns?.map(compile);
  return (file) => {
    const path = file.normalize("NFC");
    const folders = path.split("/");
    const name = folders.pop()!;
    const isInReach = folders.every(isDateFolder);
    return compiled
      ? compiled.some((pattern) => pattern.test(path) || (isInReach && pattern.test(name)))
      : isInReach && !NOT_A_LOG.test(name);
  };
}

/** A log's files, sorted. */
export interface LogFiles {
  readonly files: readonly string[];
  /** Why there are none. */
  readonly doubt?: string;
}

function whyNone({ folder, patterns }: LogSettings, others: readonly string[]): string {
  if (others.length === 0) return `The folder ${folder} holds no files. Check folder.`;
  const example = others.toSorted()[0];
  const advice = example.endsWith("/")
    ? `To read subfolders, set patterns to one such as "**/*.csv".`
    : patterns
    ? "Check patterns."
    : "Sound, pictures, spare copies and packed files are not read. Check folder and patterns.";
  return `No file in ${folder} belongs to this log. It holds others, such as ${example}. ${advice}`;
}

/**
 * Lists a log's files. Subfolders are entered if they are named after a date, or
 * if a pattern has a `/`. It throws if the folder cannot be read.
 */
export async function listLogFiles(log: LogSettings): Promise<LogFiles> {
  const matches = fileMatcher(log);
  const depths = (log.patterns ?? []).map((one) =>
    one.includes("**") ? MAX_DEPTH : one.split(/[/\\]/).length - 1
  );
  const files: string[] = [];
  const others: string[] = [];
  const walk = async (prefix: string, level: number): Promise<void> => {
    for await (const { name, isDirectory } of Deno.readDir(join(log.folder, prefix))) {
      // Excel marks an open file with a ~$ twin.
      if (/^(\.|~\$)/.test(name)) continue;
      if (!isDirectory) (matches(prefix + name) ? files : others).push(prefix + name);
      else if (level < Math.max(...depths, isDateFolder(name) ? MAX_DEPTH : 0)) {
        await walk(`${prefix}${name}/`, level + 1);
      } else others.push(`${prefix}${name}/`);
    }
  };
  await walk("", 0);
  return {
    files: files.sort(),
    doubt: files.length === 0 && !isKept(log) ? whyNone(log, others) : undefined,
  };
}
