import type { AlarmSink } from "../base/alarm_sink.ts";
import { say } from "../base/words/phrase.ts";
import type { Recording } from "../archive/recording.ts";
import { formatDuration, formatInstant } from "../time/format.ts";
import { MINUTE_MS, SECOND_MS } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { lastRecording } from "../timeline/coverage.ts";
import { repeat, together } from "../async/loop.ts";

const MAX_LOOK_MS = 10 * SECOND_MS;
/** After a start, a mirror or a share that is being mounted gets this long to deliver audio. */
const GRACE_MS = MINUTE_MS;
/** A writer's clock may be a little ahead. Files dated further on were made under a wrong one, and prove nothing. */
const AHEAD_MS = 10 * MINUTE_MS;

/**
 * Raises `files-stalled` when a channel's newest recording has neither grown nor been followed by another for
 * `limitMs`. Looking and judging run apart, since a look into a hung share never ends.
 */
export function watchArrivals(channel: Channel, limitMs: number, alarms: AlarmSink): AsyncDisposable {
  const { id, catalog, clock, calendar } = channel;
  const everyMs = Math.min(MAX_LOOK_MS, limitMs / 4);
  const startedAtMs = clock.monotonicMs();
  let newest: Recording | undefined;
  let hasLooked = false;
  let faults: string[] = [];
  /** On the monotonic clock. */
  let arrivedAtMs: number | undefined;

  async function look(): Promise<void> {
    const nowMs = clock.nowMs() + catalog.offsetMs;
    const last = await lastRecording(catalog, nowMs + AHEAD_MS);
    // After the clock has been put back, what seemed the newest is in the future.
    if (newest && newest.namedMs >= nowMs + AHEAD_MS) newest = last;
    if (last && (!newest || last.endMs > newest.endMs)) {
      // On the first successful check, assume that the newest file arrived when its audio ended.
      const isNews = hasLooked && (newest !== undefined || faults.length === 0);
      arrivedAtMs = clock.monotonicMs() - (isNews ? 0 : Math.max(0, nowMs - last.endMs));
      newest = last;
    }
    faults = (await catalog.unreachable()).map(({ store, reason }) => `${store.location}: ${reason}`);
    hasLooked = true;
    if (arrivedAtMs !== undefined && clock.monotonicMs() - arrivedAtMs <= limitMs) {
      alarms.clear("files-stalled", id);
    }
  }

  function judge(): void {
    const nowMs = clock.monotonicMs();
    if (
      nowMs - (arrivedAtMs ?? startedAtMs) <= limitMs || nowMs - startedAtMs < Math.min(GRACE_MS, limitMs)
    ) return;
    const end = newest ? [`Its audio ends at ${formatInstant(newest.endMs, calendar.timeZone)}`] : [];
    const sentences = [`No audio has arrived for ${id} in ${formatDuration(limitMs)}`, ...end, ...faults];
    alarms.raise(
      "files-stalled",
      id,
      sentences.join(". "),
      say(faults.length > 0 ? "files-stalled.fault" : "files-stalled", {
        duration: formatDuration(limitMs),
        cause: faults.join(". "),
      }),
    );
  }

  return together([
    repeat({ what: `look at ${id}`, clock, everyMs, deadlineMs: 10 * MINUTE_MS }, look),
    repeat({ what: `watch ${id}`, clock, everyMs, deadlineMs: MINUTE_MS }, judge),
  ]);
}
