import type { AlarmBook } from "../monitor/alarm_book.ts";
import { watchArrivals } from "../monitor/arrivals.ts";
import { contactSubject, startContactExport } from "../monitor/contact_export.ts";
import { DeadAirWatch } from "../monitor/dead_air.ts";
import { judgeDisks } from "../monitor/disk_alarm.ts";
import { surveyDisks } from "../monitor/disks.ts";
import { RELAY_SUBJECT } from "../monitor/relay.ts";
import { repeat, together } from "../monitor/repeat.ts";
import type { ChannelSettings, Settings } from "../settings/schema.ts";
import { MINUTE_MS, SECOND_MS } from "../time/span.ts";
import type { AlarmService } from "./alarms.ts";
import { followSetting } from "./follow_setting.ts";
import type { RecordingService } from "./recording.ts";
import { keepFree, removeExpiredOf, type RetentionContext } from "./retention.ts";
import type { Station } from "./station.ts";

/** Watches the channels and the disks, applies retention, and exports on a contact. */
export interface MonitoringService extends AsyncDisposable {
  /** When it started, by the clock as it is now. */
  startedMs(): number;
}

const DISK_LOOK_MS = 2 * SECOND_MS;

function idsWhere({ channels }: Settings, test: (channel: ChannelSettings) => unknown): string[] {
  return Object.keys(channels).filter((id) => test(channels[id]));
}

/** 0 where arrivals are not watched. */
function stallLimitMs({ stall_after, source }: ChannelSettings, { file_length }: Settings): number {
  return stall_after ?? (source?.mirror ? file_length + 10 * MINUTE_MS : 0);
}

/** An alarm about something that has left the settings would otherwise stand for ever. */
function clearOrphans(settings: Settings, alarms: AlarmBook): void {
  const sourced = idsWhere(settings, ({ source }) => source);
  const written = [...sourced, ...sourced.flatMap((id) => settings.channels[id].folders)];
  const contacts = Object.entries(settings.channels)
    .flatMap(([id, { contact_exports }]) => contact_exports.map((each) => contactSubject(id, each)));
  alarms.clearOthers("source-lost", sourced);
  alarms.clearOthers("write-error", written);
  alarms.clearOthers("retention-failed", written);
  alarms.clearOthers(
    "dead-air",
    idsWhere(settings, (each) => each.source && !each.source.mirror && each.dead_air_after),
  );
  alarms.clearOthers("files-stalled", idsWhere(settings, (each) => stallLimitMs(each, settings)));
  alarms.clearOthers("export-failed", idsWhere(settings, (each) => each.contact_exports.length));
  alarms.clearOthers("contact-lost", [RELAY_SUBJECT, ...contacts]);
  if (sourced.length === 0) alarms.clearOthers("disk-low", []);
}

function watchDeadAir(station: Station, alarms: AlarmService, recording: RecordingService): AsyncDisposable {
  const watch = new DeadAirWatch(alarms);
  const stack = new AsyncDisposableStack();
  stack.use(recording.onLevels((readings) => {
    const { channels } = station.settings;
    for (const reading of readings) if (channels[reading.id]) watch.hear(reading, channels[reading.id]);
  }));
  stack.use(repeat("watch for dead air", station.clock, SECOND_MS, () => {
    for (const { id, state } of recording.status()) if (state === "stopped") watch.forget(id);
  }));
  return stack;
}

function watchDisks(context: RetentionContext): AsyncDisposable {
  const { station, alarms } = context;
  return repeat("watch the disks", station.clock, DISK_LOOK_MS, async (signal) => {
    let survey = await surveyDisks(station.settings);
    await Promise.all(survey.disks.map((disk) => keepFree(context, disk, signal)));
    // A disk is low only if retention has not mended it.
    if (survey.disks.some((disk) => disk.freeBytes < disk.keepFreeBytes)) {
      survey = await surveyDisks(station.settings);
    }
    if (!signal.aborted) judgeDisks(survey, alarms);
  });
}

function watchChannels(context: RetentionContext): AsyncDisposable {
  const { station: { settings, channels, clock }, alarms } = context;
  const expiryMs = Math.min(MINUTE_MS, settings.file_length);
  clearOrphans(settings, alarms);
  const sourced = idsWhere(settings, ({ source }) => source);
  return together([
    sourced.length > 0 ? watchDisks(context) : undefined,
    ...sourced.map((id) =>
      repeat(
        `delete old recordings of ${id}`,
        clock,
        expiryMs,
        (signal) => removeExpiredOf(context, id, signal),
      )
    ),
    ...channels.values().map((channel) => {
      const limitMs = stallLimitMs(settings.channels[channel.id], settings);
      return limitMs > 0 ? watchArrivals(channel, limitMs, alarms) : undefined;
    }),
  ]);
}

/** What the exports depend on. Only a change to that cuts short one that is waiting for its audio. */
function exportSettings({ channels, timezone, day_start }: Settings): unknown[] {
  const exporting = Object.entries(channels).filter(([, { contact_exports }]) => contact_exports.length > 0);
  return [timezone, day_start, exporting];
}

/** Starts watching. */
export function startMonitoring(
  station: Station,
  alarms: AlarmService,
  recording: RecordingService,
): Promise<MonitoringService> {
  const { clock } = station;
  const startedAtMs = clock.monotonicMs();
  const running = together([
    watchDeadAir(station, alarms, recording),
    followSetting(station, (settings) => settings, () => watchChannels({ station, alarms, recording })),
    followSetting(
      station,
      exportSettings,
      () =>
        together(
          [...station.channels.values()].flatMap((channel) =>
            station.settings.channels[channel.id].contact_exports.map((each) =>
              startContactExport(channel, each, alarms)
            )
          ),
        ),
    ),
  ]);
  return Promise.resolve({
    ...running,
    startedMs: () => clock.nowMs() - (clock.monotonicMs() - startedAtMs),
  });
}
