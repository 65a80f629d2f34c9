import { join, sep } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { repeat, together } from "../async/loop.ts";
import { formatBytes } from "../base/sizes.ts";
import { judgeDisks } from "../monitor/disk_alarm.ts";
import { makeRoom, removeExpired } from "../retention/remove.ts";
import { RetentionPass } from "../retention/pass.ts";
import type { AlarmBook } from "../monitor/alarm_book.ts";
import { type Disk, surveyDisks } from "../monitor/disks.ts";
import { MINUTE_MS, SECOND_MS, type Span } from "../time/span.ts";
import { ageGuardOf } from "../retention/stored_guard.ts";
import { followSetting } from "./follow_setting.ts";
import type { RecordingService } from "./recording.ts";
import type { Station } from "./station.ts";

/** What retention works with. */
export interface RetentionContext {
  readonly station: Station;
  readonly alarms: AlarmBook;
  readonly recording: Pick<RecordingService, "status">;
}

function passOver({ station, recording }: RetentionContext, id: string): RetentionPass {
  const { catalog } = station.channel(id);
  const rules = station.settings.channels[id];

  function isSpared(path: string, span: Span): boolean {
    // A reload may have taken back the rule that this pass is applying.
    if (!isDeepStrictEqual(station.settings.channels[id], rules)) return true;
    if (recording.status().some(({ folder, file }) => folder && file && join(folder, file) === path)) {
      return true;
    }
    return station.channels.values().some((other) => {
      const folder = other.catalog.stores.find(({ folder }) => folder && path.startsWith(join(folder, sep)))
        ?.folder;
      if (!folder) return false;
      // Another channel may show the same folder, or have a folder of its own inside this one's.
      if (other.id !== id && rules.folders.some((own) => folder.startsWith(join(own, sep)))) return true;
      const shiftMs = other.catalog.offsetMs - catalog.offsetMs;
      return other.catalog.isHeld({ fromMs: span.fromMs + shiftMs, toMs: span.toMs + shiftMs });
    });
  }

  return new RetentionPass({ id, catalog, rules, ships: !!rules.ship, isSpared }, ageGuardOf(station));
}

function report(alarms: AlarmBook, subject: string, failure: string | undefined): void {
  if (failure) alarms.raise("retention-failed", subject, failure);
  else alarms.clear("retention-failed", subject);
}

/** Applies a channel's `keep_days` and `keep_files`, if it has a source. */
export async function removeExpiredOf(
  context: RetentionContext,
  id: string,
  signal: AbortSignal,
): Promise<void> {
  if (!context.station.channels.get(id)?.hasSource) return;
  const pass = passOver(context, id);
  await removeExpired(pass, signal);
  if (!signal.aborted) report(context.alarms, id, pass.failure);
}

/** Applies `keep_free` to a disk. Only the channels that have that setting give up recordings. */
export async function keepFree(context: RetentionContext, disk: Disk, signal: AbortSignal): Promise<void> {
  const { folders, channelIds, keepFreeBytes, freeBytes, totalBytes } = disk;
  let failure: string | undefined;
  if (keepFreeBytes >= totalBytes) {
    failure = `keep_free is not applied: the whole disk of ${folders[0]} is only ${formatBytes(totalBytes)}`;
  } else if (freeBytes < keepFreeBytes) {
    const { channels } = context.station.settings;
    const passes = channelIds.filter((id) => channels[id]?.source && channels[id].keep_free)
      .map((id) => passOver(context, id));
    await makeRoom(passes, folders, keepFreeBytes - freeBytes, signal);
    failure = passes.find((pass) => pass.failure)?.failure;
  }
  if (!signal.aborted) report(context.alarms, folders[0], failure);
}

async function watchDisks(context: RetentionContext, signal: AbortSignal): Promise<void> {
  const { station, alarms } = context;
  let survey = await surveyDisks(station.settings);
  await Promise.all(survey.disks.map((disk) => keepFree(context, disk, signal)));
  // A disk is low only if retention has not mended it.
  if (survey.disks.some((disk) => disk.freeBytes < disk.keepFreeBytes)) {
    survey = await surveyDisks(station.settings);
  }
  if (!signal.aborted) judgeDisks(survey, alarms);
}

/** Applies the retention rules of every channel that has a source, and watches their disks. */
export function startRetention(context: RetentionContext): AsyncDisposable {
  const { station } = context;
  const pace = { clock: station.clock, deadlineMs: 10 * MINUTE_MS };
  return followSetting(station, (settings) => settings, ({ channels, file_length }) => {
    const sourced = Object.keys(channels).filter((id) => channels[id].source);
    if (sourced.length === 0) return undefined;
    const everyMs = Math.min(MINUTE_MS, file_length);
    return together([
      repeat(
        { what: "watch the disks", everyMs: 2 * SECOND_MS, ...pace },
        (signal) => watchDisks(context, signal),
      ),
      ...sourced.map((id) =>
        repeat(
          { what: `delete old recordings of ${id}`, everyMs, ...pace },
          (signal) => removeExpiredOf(context, id, signal),
        )
      ),
    ]);
  });
}
