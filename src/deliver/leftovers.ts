import { join } from "node:path";
import { removeIfExists, statIfExists } from "../files/write_whole.ts";
import { log } from "../log.ts";
import { DAY_MS } from "../time/span.ts";

/** The names under which `writeWhole` and `saveAsFolder` work. */
const PARTIAL = /^\..+\.(?:[\da-f]{8}|disc)\.part$/;

/** Removes what a crash left half written in a folder. It waits a day, since another process may be the writer. */
export async function sweepLeftovers(folder: string): Promise<void> {
  if (!await statIfExists(folder)) return;
  for (const { name } of await Array.fromAsync(Deno.readDir(folder))) {
    const path = join(folder, name);
    const modified = PARTIAL.test(name) && (await statIfExists(path))?.mtime;
    // File dates go by the machine's clock, not the station's.
    if (!modified || Date.now() - modified.getTime() < DAY_MS) continue;
    await removeIfExists(path);
    log.info(`Deleted ${path}: it was left half written`);
  }
}
