// Dead air on a channel that is not recorded here, so that its audio is first seen in its files.
import { endsInSound, findDeadAir } from "../analysis/levels/find_dead_air.ts";
import { repeat } from "../async/loop.ts";
import type { AlarmSink } from "../base/alarm_sink.ts";
import { say } from "../base/words/phrase.ts";
import { formatDuration, formatInstant } from "../time/format.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { lastRecording } from "../timeline/coverage.ts";
import type { DeadAirRule } from "./dead_air.ts";

const LISTEN_EVERY_MS = 5 * SECOND_MS;
/** A writer's clock may be a little ahead. */
const AHEAD_MS = 10 * MINUTE_MS;

/**
 * Raises and clears `dead-air` by the audio that arrives. Where a whole file arrives at once, dead air that is over
 * raises the alarm and clears it again, so that it is still told and kept.
 */
export function watchStoredAudio(channel: Channel, rule: DeadAirRule, alarms: AlarmSink): AsyncDisposable {
  const { id, catalog, clock, calendar } = channel;
  const quiet = { thresholdDb: rule.dead_air_db, afterMs: rule.dead_air_after };
  let heardToMs: number | undefined;
  /** Where the dead air of a standing alarm ends. At the start, one may stand from before. */
  let deadToMs: number | undefined = -Infinity;
  const options = { what: `listen to ${id}`, clock, everyMs: LISTEN_EVERY_MS, deadlineMs: HOUR_MS };
  return repeat(options, async (signal) => {
    const nowMs = clock.nowMs() + catalog.offsetMs;
    const toMs = (await lastRecording(catalog, nowMs + AHEAD_MS))?.endMs;
    if (toMs === undefined || toMs === heardToMs || toMs < nowMs - DAY_MS) return;
    // At the start, and after the clock has been put back, only the end of the audio counts as new.
    const fromMs = heardToMs && heardToMs < toMs ? Math.max(heardToMs, toMs - DAY_MS) : toMs - SECOND_MS;
    const dead = await findDeadAir(channel, { fromMs, toMs }, quiet, signal);
    if (dead.length > 0) {
      const since = formatInstant(Math.round(dead[0].fromMs / SECOND_MS) * SECOND_MS, calendar.timeZone);
      const level = `below ${quiet.thresholdDb} dBFS for ${formatDuration(quiet.afterMs)} from ${since}`;
      alarms.raise(
        "dead-air",
        id,
        `${id} was ${level}. Check the input of the machine that records it`,
        say("dead-air.stored", {
          level: quiet.thresholdDb,
          duration: formatDuration(quiet.afterMs),
          from: since,
        }),
      );
      deadToMs = dead.at(-1)!.toMs;
    }
    if (deadToMs !== undefined && await endsInSound(channel, { fromMs: deadToMs, toMs }, quiet)) {
      alarms.clear("dead-air", id);
      deadToMs = undefined;
    }
    heardToMs = toMs;
  });
}
