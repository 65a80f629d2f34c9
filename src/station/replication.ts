import { isDeepStrictEqual } from "node:util";
import type { AlarmSink } from "../alarm_sink.ts";
import { openStore } from "../archive/open_store.ts";
import { keepHealing } from "../replicate/auto_heal.ts";
import { BackupHistory } from "../replicate/backup/history.ts";
import { BackupJobs } from "../replicate/backup/jobs.ts";
import { keepBackingUp } from "../replicate/backup/schedule.ts";
import { abandon, type Donor } from "../replicate/donor.ts";
import { Mirror, type MirrorStatus } from "../replicate/mirror/mirror.ts";
import { keepNotingLinks } from "../replicate/note_links.ts";
import { keepShipping } from "../replicate/auto_ship.ts";
import { within } from "../time/within.ts";
import { ageGuardOf } from "./age_guard.ts";
import type { AlarmService } from "./alarms.ts";
import { scheduleOf } from "./backups.ts";
import { donorsAt, healingOf, targetOf } from "./replicas.ts";
import type { Station } from "./station.ts";

/** Mirrors, healing, shipping and backups. */
export interface ReplicationService extends AsyncDisposable {
  readonly backups: BackupJobs;
  /** In the order of the settings file. */
  mirrors(): MirrorStatus[];
}

/** Work that goes on for as long as the settings that it was made from stay the same. */
interface Running {
  readonly inputs: unknown;
  readonly mirror?: Mirror;
  stop(): Promise<void>;
}

/** A bucket or a disk that hangs must not keep the recorder, which stops after this service, from closing its files. */
const STOP_WAIT_MS = 5000;

function inputsOf({ settings, calendar }: Station, id: string): unknown {
  return [settings.channels[id], calendar, settings.peers, settings.s3];
}

function startChannel(station: Station, id: string, alarms: AlarmSink): Running {
  const { source, heal_from, ship } = station.settings.channels[id];
  const channel = station.channel(id);
  const target = targetOf(station, id);
  const stopping = new AbortController();
  const { signal } = stopping;
  const donors: Donor[] = donorsAt(station, id, source?.mirror ?? []);
  const mirror = source?.mirror && new Mirror(target, [...donors], alarms);
  const work = [keepNotingLinks(target, alarms, signal), mirror?.run(signal)];
  if (heal_from.length > 0) {
    const healing = healingOf(station, id);
    donors.push(...healing.donors);
    work.push(keepHealing(healing, alarms, signal));
  }
  if (ship) {
    const { location } = openStore(ship.to, station.settings);
    const dest = channel.catalog.stores.find((store) => store.location === location)!;
    work.push(
      keepShipping(
        { channel, dest, keepLocalMs: ship.keep_local, guard: ageGuardOf(station) },
        alarms,
        signal,
      ),
    );
  }
  return {
    inputs: inputsOf(station, id),
    mirror,
    async stop(): Promise<void> {
      stopping.abort();
      await within(STOP_WAIT_MS, abandon(donors, Promise.all(work)));
    },
  };
}

function backupInputsOf({ settings }: Station): unknown {
  return [settings.backup, settings.channels, settings.timezone, settings.day_start, settings.file_length];
}

function startSchedule(station: Station, jobs: BackupJobs, alarms: AlarmSink): Running {
  const stopping = new AbortController();
  const schedule = scheduleOf(station, jobs);
  const work = schedule && keepBackingUp(schedule, alarms, stopping.signal);
  return {
    inputs: backupInputsOf(station),
    async stop(): Promise<void> {
      stopping.abort();
      await within(STOP_WAIT_MS, Promise.all([jobs.latest?.trigger === "schedule" && jobs.stop(), work]));
    },
  };
}

/** Clears the alarms of work that the settings do not ask for, which nothing else would. */
function clearUnused({ settings }: Station, alarms: AlarmService): void {
  const subjects = Object.entries(settings.channels).flatMap(([id, { source, heal_from, ship }]) =>
    Object.entries({ mirror: source?.mirror, heal: heal_from.length, ship })
      .flatMap(([work, isUsed]) => isUsed ? [`${id} ${work}`] : [])
  );
  alarms.clearOthers("replication-failed", subjects);
  const { every_days, channels = Object.keys(settings.channels) } = settings.backup;
  alarms.clearOthers("backup-failed", every_days ? channels : []);
}

/** Starts all that the settings ask for. A reload restarts only what it changes. */
export function startReplication(station: Station, alarms: AlarmService): Promise<ReplicationService> {
  const backups = new BackupJobs(new BackupHistory(station.database), station.clock);
  const running = new Map<string, Running>();
  let schedule = startSchedule(station, backups, alarms);
  let isStopped = false;
  const startChannels = (): void => {
    for (const { id, hasSource } of station.channels.values()) {
      if (hasSource && !running.has(id)) running.set(id, startChannel(station, id, alarms));
    }
  };
  startChannels();
  clearUnused(station, alarms);
  station.onReload(async () => {
    const changed = [...running].filter(([id, { inputs }]) =>
      !isDeepStrictEqual(inputs, inputsOf(station, id))
    );
    const isScheduleChanged = !isDeepStrictEqual(schedule.inputs, backupInputsOf(station));
    await Promise.all([...changed.map(([, each]) => each.stop()), isScheduleChanged && schedule.stop()]);
    if (isStopped) return;
    for (const [id] of changed) running.delete(id);
    startChannels();
    if (isScheduleChanged) schedule = startSchedule(station, backups, alarms);
    clearUnused(station, alarms);
  });
  return Promise.resolve({
    backups,
    mirrors: () => [...station.channels.keys()].flatMap((id) => running.get(id)?.mirror?.status() ?? []),
    async [Symbol.asyncDispose](): Promise<void> {
      isStopped = true;
      await within(
        STOP_WAIT_MS,
        Promise.all([...running.values(), schedule, backups].map((each) => each.stop())),
      );
    },
  });
}
