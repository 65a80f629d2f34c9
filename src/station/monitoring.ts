import type { AlarmBook } from "../monitor/alarm_book.ts";
import { watchArrivals } from "../monitor/arrivals.ts";
import { contactSubject, startContactExport } from "../monitor/contact_export.ts";
import { DeadAirWatch } from "../monitor/dead_air.ts";
import { stationHealth } from "../monitor/health.ts";
import { startHeartbeat } from "../monitor/heartbeat.ts";
import { RELAY_SUBJECT } from "../monitor/relay.ts";
import { watchStoredAudio } from "../monitor/stored_dead_air.ts";
import { repeat, together } from "../async/loop.ts";
import type { ChannelSettings, Settings } from "../settings/schema.ts";
import { MINUTE_MS, SECOND_MS } from "../time/span.ts";
import type { AlarmService } from "./alarms.ts";
import { followSetting } from "./follow_setting.ts";
import type { RecordingService } from "./recording.ts";
import type { Station } from "./station.ts";

/** Watches the channels, and exports on a contact. */
export interface MonitoringService extends AsyncDisposable {
  /** When it started, by the clock as it is now. */
  startedMs(): number;
}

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
    idsWhere(settings, (each) => (each.source || each.stall_after) && each.dead_air_after),
  );
  alarms.clearOthers("files-stalled", idsWhere(settings, (each) => stallLimitMs(each, settings)));
  for (const kind of ["audio-unreadable", "audio-damaged"] as const) {
    alarms.clearOthers(kind, Object.keys(settings.channels));
  }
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
  stack.use(
    repeat(
      { what: "watch for dead air", clock: station.clock, everyMs: SECOND_MS, deadlineMs: MINUTE_MS },
      () => {
        for (const { id, state } of recording.status()) if (state === "stopped") watch.forget(id);
      },
    ),
  );
  return stack;
}

function watchChannels({ settings, channels }: Station, alarms: AlarmService): AsyncDisposable {
  clearOrphans(settings, alarms);
  return together([...channels.values()].flatMap((channel) => {
    const own = settings.channels[channel.id];
    const limitMs = stallLimitMs(own, settings);
    const isFilledByOthers = own.source ? !!own.source.mirror : limitMs > 0;
    return [
      limitMs > 0 ? watchArrivals(channel, limitMs, alarms) : undefined,
      isFilledByOthers && own.dead_air_after > 0 ? watchStoredAudio(channel, own, alarms) : undefined,
    ];
  }));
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
    followSetting(station, (settings) => settings.alarms.heartbeat, (heartbeat) =>
      startHeartbeat(heartbeat, {
        book: alarms,
        clock,
        health: () => stationHealth(station.channels, recording.status(), alarms.standing()),
      })),
    followSetting(station, (settings) => settings, () => watchChannels(station, alarms)),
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
