import { runLoop } from "../../async/loop.ts";
import type { AlarmSink } from "../../base/alarm_sink.ts";
import { AircheckError, messageOf } from "../../base/errors.ts";
import { say } from "../../base/words/phrase.ts";
import { addDays, broadcastDate, type IsoDate } from "../../time/broadcast_day.ts";
import { DAY_MS, MINUTE_MS, SECOND_MS } from "../../time/span.ts";
import type { Channel } from "../../timeline/channel.ts";
import { lastRecording } from "../../timeline/coverage.ts";
import { BackOff } from "../../async/back_off.ts";
import type { BackupJob, BackupJobs } from "./jobs.ts";

/** What is backed up automatically, and how. */
export interface BackupSchedule {
  readonly channels: readonly Channel[];
  readonly everyDays: number;
  /** How much longer than usual to wait after the day's start: until the recording after the days is finished. */
  readonly extraWaitMs: number;
  readonly jobs: BackupJobs;
  /** Starts the job for some days of a channel. */
  start(channel: Channel, from: IsoDate, to: IsoDate): Promise<BackupJob>;
}

const LOOK_EVERY_MS = 10 * SECOND_MS;
/** By then the day's last recording is finished, and an outage in it healed. */
const WAIT_MS = 5 * MINUTE_MS;

/** Backs up the channel's next days if they are over. It gives what went wrong, if anything did. */
async function backUpIfDue(
  schedule: BackupSchedule,
  channel: Channel,
  alarms: AlarmSink,
): Promise<string | undefined> {
  const { everyDays, extraWaitMs, jobs: { history } } = schedule;
  const { id, clock, calendar, catalog } = channel;
  const today = broadcastDate(clock.nowMs() - WAIT_MS - extraWaitMs, calendar);
  let from = history.nextDay(id);
  // A next day that lies ahead means that the clock is wrong or has been, so the latest days are done again in time.
  if (!from || from > today) {
    history.setNextDay(id, from = history.latestScheduled(id) ?? addDays(today, -everyDays));
  }
  const to = addDays(from, everyDays - 1);
  if (to >= today) return undefined;
  const { state, error } = await schedule.start(channel, from, to);
  // Days with nothing in them are passed over, but not while the disk that holds the recordings may be away.
  const isEmpty = error instanceof AircheckError && error.kind === "not-found" &&
    !!await lastRecording(catalog);
  if (state !== "done" && !isEmpty) return `The backup of ${from} to ${to} failed: ${error?.message}`;
  alarms.note(
    "backup",
    id,
    isEmpty ? error.message : `Backed up ${from} to ${to}`,
    say(isEmpty ? "backup.empty" : "backup", { from, to }),
  );
  history.setNextDay(id, addDays(to, 1));
}

/** Makes the automatic backups until `signal` aborts. Days that were missed are made up for, in order. */
export async function keepBackingUp(
  schedule: BackupSchedule,
  alarms: AlarmSink,
  signal: AbortSignal,
): Promise<void> {
  const { channels, jobs } = schedule;
  const retries = channels.map(({ clock }) => new BackOff(clock));
  if (channels.length === 0) return;
  const options = {
    what: "make backups",
    clock: channels[0].clock,
    everyMs: LOOK_EVERY_MS,
    deadlineMs: 2 * DAY_MS,
  };
  await runLoop(options, signal, async () => {
    for (const [index, channel] of channels.entries()) {
      if (retries[index].isPausing || jobs.isBusy || signal.aborted) continue;
      const failure = await backUpIfDue(schedule, channel, alarms).catch(messageOf);
      if (signal.aborted) return;
      retries[index].record(!failure);
      if (failure) {
        alarms.raise("backup-failed", channel.id, failure, say("backup-failed", { cause: failure }));
      } else alarms.clear("backup-failed", channel.id);
    }
  });
}
