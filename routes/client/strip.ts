// From the client's TypeScript to what a browser runs. Lines keep their numbers, so stack traces fit the source.
import { stripTypeScriptTypes } from "node:module";

/** Types come back as blanks in their places, which is how they are told from blanks in a string. */
function withoutTypes(source: string): string {
  return stripTypeScriptTypes(source).replace(
    / {2,}/g,
    (blanks, at: number) => source.startsWith(blanks, at) ? blanks : " ",
  );
}

/**
 * A module as JavaScript, without indentation and without comments that have lines to themselves. This goes by
 * lines, so it would also touch the inside of a template literal that spans several.
 */
export function toJavaScript(source: string): string {
  return withoutTypes(source)
    .replace(/^ *\/\*[^]*?\*\//gm, (comment) => comment.replace(/[^\n]/g, ""))
    .replace(/^ *\/\/.*|^ +/gm, "")
    // `src` may be a channel's id, so the shared modules are served under /static/ too.
    .replace(/(from |import\()"(?:\.\.\/)+src\//g, '$1"/static/src/');
}

/** What a module imports before it runs, as written. */
export function importsOf(script: string): string[] {
  return [...script.matchAll(/^(?:import|export|\}) ?[^\n"]*?(?:from )?"([./][^"]+\.ts)";/gm)].map((match) =>
    match[1]
  );
}
