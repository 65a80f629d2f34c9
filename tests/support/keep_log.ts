// Loaded before each test file. It sends the product's log to a file, which the test command shows only after a failure.
import { join } from "node:path";
import { formatEntry, sendLogTo } from "../../src/base/log.ts";

/** Where the log of a test file is kept. */
export function logPathOf(folder: string, testFile: string) {
  return join(folder, testFile.replace(/^.*\btests[\\/]/, "").replace(/[\\/]/g, "-"));
}

const folder = Deno.env.get("AIRCHECK_TEST_LOGS");
if (folder) {
  const path = logPathOf(folder, Deno.mainModule);
  sendLogTo((entry) => Deno.writeTextFileSync(path, `${formatEntry(entry)}\n`, { append: true }));
}
