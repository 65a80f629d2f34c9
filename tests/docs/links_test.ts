import assert from "node:assert/strict";
import { existsSync, globSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "../support/aircheck.ts";

const pages = globSync(["*.md", "docs/*.md"], { cwd: ROOT }).map((path) => join(ROOT, path));

function anchorsOf(path: string) {
  return [...Deno.readTextFileSync(path).matchAll(/^#+ (.*)/gm)]
    .map(([, heading]) => heading.toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-"));
}

Deno.test("every link in the manual leads to a file and a heading", () => {
  const links = pages.flatMap((page) =>
    [...Deno.readTextFileSync(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)]
      .map(([, file, anchor]) => ({ page, target: file ? join(dirname(page), file) : page, anchor }))
  );
  const broken = links.filter(({ target, anchor }) =>
    !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor))
  );
  assert.deepEqual(broken, []);
  const fromReadme = links.filter(({ page }) => page === join(ROOT, "README.md")).map(({ target }) => target);
  assert.deepEqual(pages.filter((page) => !fromReadme.includes(page)), [join(ROOT, "README.md")]);
});
