import type { AlarmSink } from "../alarm_sink.ts";
import { latestLink } from "../archive/checksum_link.ts";
import { messageOf } from "../errors.ts";
import { log } from "../log.ts";
import { broadcastDate, daySpan } from "../time/broadcast_day.ts";
import { MINUTE_MS } from "../time/span.ts";
import type { Target } from "./target.ts";

/** By then the day's last recording has its checksum. */
const WAIT_MS = 5 * MINUTE_MS;

/** Puts the latest link of each folder among the events after each day's start, so that it is kept away from the files. */
export async function keepNotingLinks(target: Target, alarms: AlarmSink, signal: AbortSignal): Promise<void> {
  const { id, clock, calendar, folders } = target;
  while (true) {
    const dueMs = daySpan(broadcastDate(clock.nowMs() - WAIT_MS, calendar), calendar).toMs + WAIT_MS;
    await clock.sleep(Math.max(MINUTE_MS, dueMs - clock.nowMs()), signal);
    if (signal.aborted) return;
    for (const store of folders) {
      const link = await latestLink(store)
        .catch((error) => log.warn(`Cannot read the checksums of ${store.location}: ${messageOf(error)}`));
      if (link) alarms.note("checksum-link", id, `${store.location} ${link}`);
    }
  }
}
