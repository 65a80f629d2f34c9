import { join } from "node:path";
import { SYSTEM_FOLDER } from "../../archive/listing.ts";
import { removeIfExists, statIfExists } from "../../files/write_whole.ts";
import { log } from "../../base/log.ts";
import { DAY_MS } from "../../time/span.ts";
import type { DeliveryContext } from "../context.ts";
import { readEpisodeName } from "../episode_name.ts";
import { sweepLeftovers } from "../leftovers.ts";
import type { Ledger } from "./ledger.ts";

/**
 * Deletes the programmes that are older than `keep_days`, and nothing that is not named as one. One that was made
 * late, or made again, counts from then. What a crash left half written goes too.
 */
export async function expireProgrammes(context: DeliveryContext, ledger: Ledger): Promise<void> {
  const { merge: { folder, keep_days, programmes }, calendar, ageGuard } = context;
  ledger.prune((timeMs) => ageGuard.ageMs(timeMs));
  const isInUse = keep_days > 0 || programmes.length > 0;
  if (!isInUse || !await statIfExists(folder)) return;
  const made = ledger.madeTimes();
  const isOld = (timeMs: number | undefined): boolean =>
    timeMs === undefined || ageGuard.ageMs(timeMs) > keep_days * DAY_MS;
  for (const programme of await Array.fromAsync(Deno.readDir(folder))) {
    if (!programme.isDirectory || SYSTEM_FOLDER.test(programme.name)) continue;
    await sweepLeftovers(join(folder, programme.name));
    if (keep_days === 0) continue;
    const entries = await Array.fromAsync(Deno.readDir(join(folder, programme.name)));
    let left = entries.length;
    for (const { name } of entries) {
      const path = join(folder, programme.name, name);
      const episode = readEpisodeName(name, calendar);
      if (!episode || !isOld(episode.startMs) || !isOld(made.get(path))) continue;
      await removeIfExists(path);
      log.info(`Deleted ${path}: it is older than ${keep_days} days`);
      if (--left === 0) await Deno.remove(join(folder, programme.name));
    }
  }
}
