// One folder for each form of log, read with only a name and a folder set.
import assert from "node:assert/strict";
import { join } from "node:path";
import { formatEntry } from "../../src/asrun/entry.ts";
import { LogLibrary } from "../../src/asrun/library.ts";
import { logSchema } from "../../src/asrun/settings.ts";
import { ROOT } from "../support/aircheck.ts";
import { TOKYO } from "../support/logs.ts";
import { scratch } from "../support/tools.ts";

const FORMS = join(ROOT, "fixtures/asrun/forms");

for (
  const [name, expected] of Object.entries(JSON.parse(Deno.readTextFileSync(join(FORMS, "expected.json"))))
) {
  Deno.test(`${name} gives the entries that aired`, async () => {
    using dir = scratch();
    using library = new LogLibrary();
    const logs = [logSchema(FORMS).parse({ name, folder: name })];
    const { entries, problems } = await library.find(
      { logs, calendar: TOKYO, cacheDir: dir.path, today: "2026-01-01" },
      { from: "2015-01-01", to: "2015-01-01" },
    );
    const aired = entries.map((entry) => formatEntry(entry, TOKYO.timeZone)).filter(({ aired }) =>
      aired !== false
    );
    assert.deepEqual(problems.filter(({ level }) => level !== "note"), []);
    assert.deepEqual(aired.map(({ from, to }) => [from, to]), expected.map(({ from, to }) => [from, to]));
    aired.forEach(({ text }, at) =>
      assert(text.includes(expected[at].text_contains) && !/[<{]/.test(text), text)
    );
  });
}
