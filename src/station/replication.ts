import { once } from "node:events";
import { inBackground, STOP_WAIT_MS, together } from "../async/loop.ts";
import type { AlarmSink } from "../base/alarm_sink.ts";
import { openStore } from "../archive/stores/open_store.ts";
import { keepHealing } from "../replicate/auto_heal.ts";
import { BackupHistory } from "../replicate/backup/history.ts";
import { BackupJobs } from "../replicate/backup/jobs.ts";
import { keepBackingUp } from "../replicate/backup/schedule.ts";
import { abandon, type Donor } from "../replicate/donor.ts";
import { Mirror, type MirrorStatus } from "../replicate/mirror/mirror.ts";
import { keepNotingLinks } from "../replicate/note_links.ts";
import { keepShipping } from "../replicate/auto_ship.ts";
import { within } from "../async/deadline.ts";
import { ageGuardOf } from "../retention/stored_guard.ts";
import type { AlarmService } from "./alarms.ts";
import { scheduleOf } from "./backups.ts";
import { followSetting, followSettings } from "./follow_setting.ts";
import { donorsAt, healingOf, targetOf } from "./replicas.ts";
import { startScrubbing } from "./scrubbing.ts";
import { keeperCheck } from "./retention/obstacles.ts";
import type { Station } from "./station.ts";

/** Mirrors, healing, shipping, backups and the scrub. */
export interface ReplicationService extends AsyncDisposable {
  readonly backups: BackupJobs;
  /** In the order of the settings file. */
  mirrors(): MirrorStatus[];
}

/** Runs all that replicates one channel, until `signal` aborts. */
async function replicate(
  station: Station,
  id: string,
  alarms: AlarmSink,
  mirrors: Map<string, Mirror>,
  signal: AbortSignal,
): Promise<void> {
  const { source, heal_from, ship } = station.settings.channels[id];
  const channel = station.channel(id);
  const target = targetOf(station, id);
  const donors: Donor[] = donorsAt(station, id, source?.mirror ?? []);
  const mirror = source?.mirror && new Mirror(target, [...donors], alarms);
  if (mirror) mirrors.set(id, mirror);
  const work = [keepNotingLinks(target, alarms, signal), mirror?.run(signal)];
  if (heal_from.length > 0) {
    const healing = healingOf(station, id);
    donors.push(...healing.donors);
    work.push(keepHealing(healing, alarms, signal));
  }
  if (ship) {
    const { location } = openStore(ship.to, station.settings);
    const dest = channel.catalog.stores.find((store) => store.location === location)!;
    const shipping = { channel, dest, keepLocalMs: ship.keep_local, guard: ageGuardOf(station) };
    work.push(keepShipping({ ...shipping, keeperCheck: () => keeperCheck(station, id) }, alarms, signal));
  }
  await once(signal, "abort");
  mirrors.delete(id);
  await abandon(donors, Promise.all(work));
}

function startSchedule(station: Station, jobs: BackupJobs, alarms: AlarmSink): AsyncDisposable | undefined {
  const schedule = scheduleOf(station, jobs);
  return schedule && inBackground("make backups", (signal) => {
    signal.onabort = () => jobs.latest?.trigger === "schedule" && jobs.stop();
    return keepBackingUp(schedule, alarms, signal);
  });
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
  const mirrors = new Map<string, Mirror>();
  const channels = followSettings(
    station,
    ({ channels, peers, s3 }) =>
      Object.entries(channels).filter(([, { source }]) => source)
        .map(([id, channel]) => [id, [channel, station.calendar, peers, s3]] as const),
    (_, id) => inBackground(`replicate ${id}`, (signal) => replicate(station, id, alarms, mirrors, signal)),
  );
  const schedule = followSetting(
    station,
    (all) => [all.backup, all.channels, all.timezone, all.day_start, all.file_length],
    () => station.hasStandIn ? undefined : startSchedule(station, backups, alarms),
  );
  clearUnused(station, alarms);
  station.onReload(() => clearUnused(station, alarms));
  return Promise.resolve({
    backups,
    mirrors: () => [...station.channels.keys()].flatMap((id) => mirrors.get(id)?.status() ?? []),
    ...together([channels, schedule, startScrubbing(station, alarms), {
      [Symbol.asyncDispose]: () => within(STOP_WAIT_MS, backups.stop()),
    }]),
  });
}
