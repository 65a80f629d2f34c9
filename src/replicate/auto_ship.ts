import { runLoop } from "../async/loop.ts";
import type { AlarmSink } from "../base/alarm_sink.ts";
import { listPath } from "../archive/checksums/format.ts";
import { listDates } from "../archive/checksums/lists.ts";
import { messageOf } from "../base/errors.ts";
import { say } from "../base/words/phrase.ts";
import { DAY_MS, HOUR_MS, SECOND_MS } from "../time/span.ts";
import { BackOff } from "../async/back_off.ts";
import { presentMs } from "./target.ts";
import { localFolders, ship, type Shipping } from "./ship.ts";

const LOOK_EVERY_MS = 2 * SECOND_MS;

/** Changes whenever a recording is finished, as that adds to a checksum list. */
async function stateOf(shipping: Shipping): Promise<string> {
  const states = (await localFolders(shipping)).map(async (store) => {
    const latest = (await listDates(store)).at(-1);
    return latest && `${latest} ${(await store.stat(listPath(latest)))?.size}`;
  });
  return (await Promise.all(states)).join();
}

/** Ships each recording as it is finished, until `stopping` aborts. */
export async function keepShipping(
  shipping: Shipping,
  alarms: AlarmSink,
  stopping: AbortSignal,
): Promise<void> {
  const { channel, dest } = shipping;
  const subject = `${channel.id} ship`;
  const retry = new BackOff(channel.clock);
  let last: { state: string; dueMs: number } | undefined;
  const options = {
    what: `ship ${channel.id}`,
    clock: channel.clock,
    everyMs: LOOK_EVERY_MS,
    deadlineMs: DAY_MS,
  };
  await runLoop(options, stopping, async (signal) => {
    let failure: string | undefined;
    try {
      const state = await stateOf(shipping);
      if (state === last?.state && presentMs(channel) < last.dueMs && !retry.isDue) return;
      last = { state, dueMs: presentMs(channel) + HOUR_MS };
      const { problems, nextDropMs } = await ship(shipping, signal);
      last.dueMs = Math.min(last.dueMs, nextDropMs);
      failure = problems.at(0);
    } catch (error) {
      failure = messageOf(error);
    }
    if (stopping.aborted) return;
    retry.record(!failure);
    if (failure) {
      alarms.raise(
        "replication-failed",
        subject,
        `Cannot ship to ${dest.location}. ${failure}`,
        say("replication-failed.ship", { channel: channel.id, folder: dest.location, cause: failure }),
      );
    } else alarms.clear("replication-failed", subject);
  });
}
