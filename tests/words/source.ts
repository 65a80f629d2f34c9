// The product's source as text, for the tests that hold it against the catalogue.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const ROOT = join(import.meta.dirname!, "../..");

/** Each file of the server, but for the catalogue, by its path. */
export const SOURCES = ["src", "routes"].flatMap((folder) =>
  readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" })
    .map((name) => `${folder}/${name.replaceAll("\\", "/")}`)
).filter((path) => path.endsWith(".ts") && !path.startsWith("src/base/words/"))
  .map((path) => ({ path, text: readFileSync(join(ROOT, path), "utf8") }));

/** The arguments, as they are written, of each call that begins with `opening`. */
export function callsOf(opening: RegExp): { path: string; args: string }[] {
  return SOURCES.flatMap(({ path, text }) =>
    [...text.matchAll(opening)].map((match) => {
      const start = match.index + match[0].length;
      let end = start;
      for (let depth = 1; depth > 0 && end < text.length; end++) {
        depth += Number(text[end] === "(") - Number(text[end] === ")");
      }
      return { path, args: text.slice(start, end - 1).trim() };
    })
  );
}
