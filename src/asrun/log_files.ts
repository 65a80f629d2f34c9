// Which files in a log's folder belong to it.
import { join } from "node:path";
import type { LogSettings } from "./settings.ts";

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

/** Tells whether a path, relative to the log's folder and with `/`, is one of its files. */
export function fileMatcher({ patterns }: LogSettings): (file: string) => boolean {
  const compiled = patterns?.map(compile);
  return (file) =>
    compiled
      ? compiled.some((pattern) => pattern.test(file.normalize("NFC")))
      : !file.includes("/") && !NOT_A_LOG.test(file);
}

/** A log's files, sorted. Only a pattern with a `/` leads into subfolders. It throws if the folder cannot be read. */
export async function listLogFiles(log: LogSettings): Promise<string[]> {
  const matches = fileMatcher(log);
  const depths = (log.patterns ?? []).map((one) =>
    one.includes("**") ? MAX_DEPTH : one.split(/[/\\]/).length - 1
  );
  const files: string[] = [];
  const walk = async (prefix: string, depth: number): Promise<void> => {
    for await (const { name, isDirectory } of Deno.readDir(join(log.folder, prefix))) {
      // Excel marks an open file with a ~$ twin.
      if (/^(\.|~\$)/.test(name)) continue;
      if (!isDirectory && matches(prefix + name)) files.push(prefix + name);
      if (isDirectory && depth > 0) await walk(`${prefix}${name}/`, depth - 1);
    }
  };
  await walk("", Math.max(0, ...depths));
  return files.sort();
}
