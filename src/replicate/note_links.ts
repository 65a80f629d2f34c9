import { runLoop } from "../async/loop.ts";
import type { AlarmSink } from "../base/alarm_sink.ts";
import { latestLink } from "../archive/checksums/link.ts";
import { messageOf } from "../base/errors.ts";
import { log } from "../base/log.ts";
import { say } from "../base/words/phrase.ts";
import { broadcastDate, daySpan } from "../time/broadcast_day.ts";
import { HOUR_MS, MINUTE_MS } from "../time/span.ts";
import type { Target } from "./target.ts";

/** By then the day's last recording has its checksum. */
const WAIT_MS = 5 * MINUTE_MS;

/**
 * After each day's start, adds each folder's latest link to the events, so that the link is stored apart from the
 * files.
 */
export async function keepNotingLinks(target: Target, alarms: AlarmSink, signal: AbortSignal): Promise<void> {
  const { id, clock, calendar, folders } = target;
  const restMs = (): number => {
    const dueMs = daySpan(broadcastDate(clock.nowMs() - WAIT_MS, calendar), calendar).toMs + WAIT_MS;
    return Math.max(MINUTE_MS, dueMs - clock.nowMs());
  };
  await clock.sleep(restMs(), signal);
  await runLoop(
    { what: `note the checksums of ${id}`, clock, everyMs: HOUR_MS, deadlineMs: HOUR_MS },
    signal,
    async () => {
      for (const store of folders) {
        const link = await latestLink(store)
          .catch((error) => log.warn(`Cannot read the checksums of ${store.location}: ${messageOf(error)}`));
        if (link) {
          alarms.note(
            "checksum-link",
            id,
            `${store.location} ${link}`,
            say("checksum-link", { folder: store.location, link }),
          );
        }
      }
      return restMs();
    },
  );
}
