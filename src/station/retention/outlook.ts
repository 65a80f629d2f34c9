// What retention would do, found by running it with deletion switched off.
import { surveyHolds } from "../../archive/notes/note_book.ts";
import { LogLibrary } from "../../asrun/library.ts";
import { type Disk, surveyDisks } from "../../monitor/disks.ts";
import { makeRoom } from "../../retention/make_room.ts";
import { Pace } from "../../retention/pace.ts";
import { fullPathOf, type Rehearsal, type RetentionPass, type Rule } from "../../retention/pass.ts";
import { Payoff } from "../../retention/payoff.ts";
import { removeExpired } from "../../retention/remove.ts";
import { formatInstant } from "../../time/format.ts";
import { DAY_MS } from "../../time/span.ts";
import { channelLogs } from "../asrun.ts";
import { noteBookOf } from "../notes.ts";
import type { Station } from "../station.ts";
import { type Forecast, forecastOf } from "./forecast.ts";
import { dueLogs } from "./logs.ts";
import { passOver, unreadableHolds } from "./obstacles.ts";
import { giversOf, poolsOf, shortDisks } from "./pools.ts";
import { findMisfit } from "./room.ts";

/** A file that a rule wants gone. */
export interface DueJson {
  readonly path: string;
  readonly rule: Rule;
  /** Why it stays all the same; null if it would go now. */
  readonly kept_because: string | null;
}

/** What `aircheck retention --json` prints. */
export interface OutlookJson {
  readonly channels: readonly {
    readonly id: string;
    readonly due: readonly DueJson[];
    /** The recording that goes after those, and about when. */
    readonly next: { readonly path: string; readonly rule: Rule; readonly time: string } | null;
  }[];
  readonly disks: readonly {
    readonly folders: readonly string[];
    readonly channels: readonly string[];
    readonly spare_bytes: number;
    readonly days_held: number;
    readonly too_small: boolean;
  }[];
  readonly problems: readonly string[];
}

const never = new AbortController().signal;

/** The oldest recording that stays for now and may go later, by whichever rule will want it first. */
async function findNext(
  station: Station,
  pass: RetentionPass,
  forecasts: readonly Forecast[],
): Promise<OutlookJson["channels"][number]["next"]> {
  const { id, rules: { keep_days, keep_files, keep_min_days } } = pass.channel;
  const { channels, file_length, timezone } = station.settings;
  const files = (await pass.oldestFirst()).filter((file) => !pass.rehearsal!.has(fullPathOf(file)));
  const disk = channels[id].keep_free && forecasts.find(({ channelIds }) => channelIds.includes(id));
  if (!keep_days && !keep_files && !disk) return null;
  for (const file of files) {
    const recording = await pass.recordingOf(file);
    if (!recording || (await pass.channel.findObstacle(recording))?.kind === "kept") continue;
    const ageMs = pass.ageMs(file) - (recording.endMs - recording.startMs);
    const waits: [Rule, number][] = [
      ["keep_days", keep_days ? keep_days * DAY_MS - ageMs : Infinity],
      ["keep_files", keep_files ? (keep_files + 1 - files.length) * file_length : Infinity],
      ["keep_free", disk ? disk.spareBytes / disk.bytesPerDay * DAY_MS : Infinity],
    ];
    const [rule, waitMs] = waits.reduce((a, b) => b[1] < a[1] ? b : a);
    const timeMs = station.clock.nowMs() +
      Math.min(36_500 * DAY_MS, Math.max(0, waitMs, keep_min_days * DAY_MS - ageMs));
    return { path: fullPathOf(file), rule, time: formatInstant(Math.round(timeMs / 1000) * 1000, timezone) };
  }
  return null;
}

async function rehearseRoom(
  station: Station,
  pool: readonly Disk[],
  passes: ReadonlyMap<string, RetentionPass>,
  rehearsal: Rehearsal,
): Promise<void> {
  const { settings, clock } = station;
  const freed = pool.filter((disk) => disk.keepFreeBytes < disk.totalBytes).map((disk) => ({
    ...disk,
    freeBytes: rehearsal.values()
      .filter(({ recording, obstacle }) => !obstacle && disk.folders.includes(recording.store.folder!))
      .reduce((sum, { recording }) => sum + recording.size, disk.freeBytes),
  }));
  const short = await shortDisks(settings, freed);
  await makeRoom({
    passes: giversOf(settings, short).map((id) => passes.get(id)!),
    disks: short.map((disk) => ({
      ...disk,
      payoff: new Payoff(clock),
      measure: () => Promise.resolve(disk.freeBytes),
    })),
    fileLengthMs: settings.file_length,
    paceOf: () => new Pace(clock, settings.file_length),
    announceEarly() {},
  }, never);
}

async function dueLogsOf(station: Station, id: string): Promise<DueJson[]> {
  const logs = channelLogs(station, id);
  if (!logs.logs.some(({ keep_days }) => keep_days)) return [];
  using library = new LogLibrary();
  return await Array.fromAsync(
    dueLogs(station, id, (await library.files(logs)).files),
    ({ path, obstacle }) => ({ path, rule: "keep_days", kept_because: obstacle?.reason ?? null }),
  );
}

/** What would be deleted now and next, and why. It deletes nothing. */
export async function findOutlook(station: Station): Promise<OutlookJson> {
  const { settings } = station;
  const rehearsal: Rehearsal = new Map();
  const context = { station, recording: { status: () => [] } };
  const sourced = Object.keys(settings.channels).filter((id) => settings.channels[id].source);
  const passes = new Map(sourced.map((id) => [id, passOver(context, id, rehearsal)]));
  for (const [id, pass] of passes) {
    const { problem } = await surveyHolds(noteBookOf(station, id));
    if (problem) pass.failure = unreadableHolds(id, problem);
    await removeExpired(pass, never);
  }
  const { disks, unreachable } = await surveyDisks(settings);
  const pools = poolsOf(settings, disks.filter(({ channelIds }) => channelIds.length > 0));
  for (const pool of pools) await rehearseRoom(station, pool, passes, rehearsal);
  const forecasts = await Promise.all(pools.map((pool) => forecastOf(station, pool)));
  const channels: OutlookJson["channels"][number][] = [];
  for (const id of station.channels.keys()) {
    const recordings = [...rehearsal].filter(([, { channelId }]) => channelId === id)
      .map(([path, { rule, obstacle }]) => ({ path, rule, kept_because: obstacle?.reason ?? null }));
    const pass = passes.get(id);
    const next = pass ? await findNext(station, pass, forecasts) : null;
    channels.push({ id, due: [...recordings, ...await dueLogsOf(station, id)], next });
  }
  return {
    channels,
    disks: forecasts.map(({ channelIds, spareBytes, daysHeld, isTooSmall }, index) => ({
      folders: pools[index].flatMap(({ folders }) => folders),
      channels: channelIds,
      spare_bytes: Math.round(spareBytes),
      days_held: Math.floor(daysHeld * 100) / 100,
      too_small: isTooSmall,
    })),
    problems: [
      ...passes.values().flatMap(({ failure }) => failure ? [failure] : []),
      ...disks.flatMap((disk) => findMisfit(station, disk) ?? []),
      ...unreachable.map(({ folder, reason }) => `The disk of ${folder} cannot be measured: ${reason}`),
    ],
  };
}
