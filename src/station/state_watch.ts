import { join } from "node:path";
import { Thread } from "../async/worker.ts";
import { messageOf } from "../base/errors.ts";
import { say } from "../base/words/phrase.ts";
import { identityOf } from "../files/mounts.ts";
import { statIfExists } from "../files/write_whole.ts";
import type { CheckCalls } from "../state/check_worker.ts";
import { checkWritable, findSetAside } from "../state/damage.ts";
import { DATABASE_NAME, hasShownDamage, isCorrupt, transaction } from "../state/database.ts";
import { MINUTE_MS } from "../time/span.ts";
import type { AlarmService } from "./alarms.ts";
import type { Station } from "./station.ts";

/** The subjects of `state-failed`. */
const UNUSABLE = "database";
const SET_ASIDE = "corrupt database";

/** A command may hold the lock for a moment. */
const FAILURES_BEFORE_ALARM = 3;
/** The other checks only take the lock, which spares a memory card. */
const CHECKS_PER_WRITE = 10;

/** Gives a check for damage anywhere in the file. It reads the file when that has changed, once a minute at most. */
async function damageCheck(path: string): Promise<() => Promise<void>> {
  const stamp = async (): Promise<number | undefined> => (await statIfExists(path))?.mtime?.getTime();
  let checked = { stamp: await stamp(), atMs: -Infinity };
  return async () => {
    const now = { stamp: await stamp(), atMs: performance.now() };
    if (now.stamp === checked.stamp || now.atMs - checked.atMs < MINUTE_MS) return;
    checked = now;
    const url = new URL("../state/check_worker.ts", import.meta.url);
    using thread = new Thread<CheckCalls>(url, { name: "database check", silenceMs: MINUTE_MS });
    await thread.call("check", path);
  };
}

/** Tells people that the server runs on a stand-in, and why. */
export function reportStandIn(alarms: AlarmService, cause: unknown): void {
  const effect = "Recording goes on. Nobody can sign in, and programmes and backups wait";
  const advice = "Check the disk of state_dir. aircheck keeps trying";
  alarms.raise(
    "state-failed",
    UNUSABLE,
    `${messageOf(cause)}. ${effect}. ${advice}.`,
    say("state-failed.stand-in", { cause: messageOf(cause) }),
  );
}

/**
 * Gives a check of the open state database, to be called every few seconds. The check raises and clears the alarms,
 * and says whether the database must be opened again: it is corrupt, or the file is no longer the one that is open.
 */
export async function stateCheck(station: Station, alarms: AlarmService): Promise<() => Promise<boolean>> {
  const { database, settings: { state_dir } } = station;
  const path = join(state_dir, DATABASE_NAME);
  const opened = await identityOf(path);
  const checkForDamage = await damageCheck(path);
  let [checks, failures] = [0, 0];
  return async () => {
    try {
      // Writes to a file that was removed or unmounted go on succeeding.
      if (await identityOf(path) !== opened) {
        alarms.raise(
          "state-failed",
          UNUSABLE,
          `The state database ${path} was removed or replaced`,
          say("state-failed.removed", { file: path }),
        );
        return true;
      }
      const aside = (await findSetAside(state_dir)).at(-1);
      if (!aside) alarms.clear("state-failed", SET_ASIDE);
      else {
        const advice = "Restore a copy, or add the users again. Then move that file away to clear this alarm";
        const message = `The state database was corrupt, and is set aside as ${aside}. ${advice}.`;
        alarms.raise("state-failed", SET_ASIDE, message, say("state-failed.corrupt", { file: aside }));
      }
      if (checks++ % CHECKS_PER_WRITE === 0 || failures > 0) checkWritable(database);
      else transaction(database, () => {});
      await checkForDamage();
      failures = 0;
      alarms.clear("state-failed", UNUSABLE);
    } catch (error) {
      const isDamaged = isCorrupt(error);
      if (++failures >= FAILURES_BEFORE_ALARM || isDamaged) {
        const advice = "Recording goes on. Check its disk, and close any program that has it open";
        const message = `The state database ${path} cannot be used: ${messageOf(error)}. ${advice}.`;
        alarms.raise(
          "state-failed",
          UNUSABLE,
          message,
          say("state-failed", { file: path, cause: messageOf(error) }),
        );
      }
      if (isDamaged) return true;
    }
    return hasShownDamage(database);
  };
}
