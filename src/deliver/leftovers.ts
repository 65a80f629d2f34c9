import { join } from "node:path";
import { isPartialName, removeIfExists, statIfExists } from "../files/write_whole.ts";
import { log } from "../base/log.ts";
import { DAY_MS } from "../time/span.ts";

/** The name under which `saveAsFolder` works. */
const PARTIAL_DISC = /^\..+\.disc\.part$/;

/** Removes what a crash left half written in a folder. It waits a day, since another process may be the writer. */
export async function sweepLeftovers(folder: string): Promise<void> {
  if (!await statIfExists(folder)) return;
  for (const { name } of await Array.fromAsync(Deno.readDir(folder))) {
    const path = join(folder, name);
    const modified = (isPartialName(name) || PARTIAL_DISC.test(name)) && (await statIfExists(path))?.mtime;
    // File dates go by the machine's clock, not the station's.
    if (!modified || Date.now() - modified.getTime() < DAY_MS) continue;
    await removeIfExists(path);
    log.info(`Deleted ${path}: it was left half written`);
  }
}
