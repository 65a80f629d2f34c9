// Joins modules into one classic script, which a page of any origin can load with a single tag.
// It knows only the forms that the client uses: named imports, and `export` in front of a declaration.
import { staticAsset } from "./assets.ts";

const IMPORT = /^import \{([^}]*)\} from "([^"]+)";/gm;
const EXPORT = /^export ((?:async function|function|const|class) (\w+))/gm;

async function addModule(urlPath: string, parts: Map<string, string>): Promise<void> {
  if (parts.has(urlPath)) return;
  const { bytes, imports } = await staticAsset(urlPath);
  for (const imported of imports) await addModule(imported, parts);
  const script = new TextDecoder().decode(bytes);
  const names = [...script.matchAll(EXPORT)].map((match) => match[2]);
  const body = script.replace(EXPORT, "$1").replace(IMPORT, (_, list: string, from: string) => {
    const index = [...parts.keys()].indexOf(new URL(from, `file://${urlPath}`).pathname);
    return `const {${list.replaceAll(" as ", ": ")}} = $${index};`;
  });
  parts.set(urlPath, `const $${parts.size} = (() => {\n${body}\nreturn {${names}};\n})();`);
}

/** The module at `urlPath` with all that it imports. `constants` are in scope for all of them, and nothing leaks. */
export async function bundle(urlPath: string, constants: Readonly<Record<string, string>>): Promise<string> {
  const parts = new Map<string, string>();
  await addModule(urlPath, parts);
  const prelude = Object.entries(constants).map(([name, text]) => `const ${name} = ${JSON.stringify(text)};`);
  const script = ["(() => {", '"use strict";', ...prelude, ...parts.values(), "})();"].join("\n");
  // The host page may be in Shift_JIS, and a proxy may drop the charset of the answer.
  return script.replace(/\n+/g, "\n").replace(
    /[^\n -~]/g,
    (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
