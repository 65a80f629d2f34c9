// The channel that mirror and heal write to.
import { join } from "node:path";
import type { QuietRule } from "../analysis/levels/find_dead_air.ts";
import { isBackup } from "../archive/backup_info.ts";
import { readChecksums } from "../archive/checksums/lists.ts";
import { claimFolder, META_FOLDER } from "../archive/folder_info.ts";
import type { FolderStore } from "../archive/stores/folder_store.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { type Space, spareBytes } from "../files/disk_space.ts";
import { waitForLock } from "../files/file_lock.ts";
import { leftEvicted } from "../retention/evicted.ts";
import { DAY_MS, mergeSpans, MINUTE_MS, type Span, subtractSpans } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { findCoverage, lastRecording } from "../timeline/coverage.ts";

/** A channel that audio is added to. Its catalog leaves out peers, whose audio is no copy of ours. */
export interface Target extends Channel {
  readonly folders: readonly FolderStore[];
  /** The zone of the names in a folder that aircheck has not written to yet. */
  readonly nameZone: string;
  readonly keepDays?: number;
  /** What each disk of a ring keeps free. */
  readonly ringMark?: Space;
  /** How much of the audio that was deleted for lack of space would fit again. If absent, none. */
  refillMs?(): Promise<number>;
  readonly deadAir: QuietRule;
}

/** A folder that takes files, and the zone in which they are named. */
export interface Place {
  readonly store: FolderStore;
  readonly timeZone: string;
}

/** A shorter gap comes from rounding between two sample rates. */
export const MIN_GAP_MS = 1;

/** The present, on the channel's own time scale. */
export function presentMs({ clock, catalog }: Channel): number {
  return clock.nowMs() + catalog.offsetMs;
}

/** Where the channel's audio ends, leaving aside files dated ahead by a wrong clock. */
export async function audioEndMs(target: Target): Promise<number> {
  target.catalog.invalidate();
  return (await lastRecording(target.catalog, presentMs(target) + MINUTE_MS))?.endMs ?? -Infinity;
}

/** The first of the channel's folders that can be written and has room for `bytes`, or else the one with most room. */
export async function choosePlace(
  { id, folders, nameZone, ringMark }: Target,
  bytes: number,
): Promise<Place> {
  const faults: string[] = [];
  let roomiest: { place: Place; free: number } | undefined;
  for (const store of folders) {
    try {
      if (await isBackup(store)) throw new Error("it is a backup");
      const place = { store, timeZone: await claimFolder(store, nameZone) };
      await Deno.remove(await Deno.makeTempFile({ dir: join(store.folder, META_FOLDER) }));
      const free = await spareBytes(store.folder, ringMark ?? { bytes: 0 });
      if (free >= (ringMark ? 0 : bytes)) return place;
      if (!roomiest || free > roomiest.free) roomiest = { place, free };
    } catch (error) {
      faults.push(`${store.folder}: ${messageOf(error)}`);
    }
  }
  if (roomiest) return roomiest.place;
  throw new AircheckError("failed", `No folder of ${id} can be written to. ${faults.join("; ")}`);
}

/** Waits until nobody else is filling the channel's gaps, so that none is filled twice. */
export async function lockGaps(target: Target, signal?: AbortSignal): Promise<Disposable> {
  const { store } = await choosePlace(target, 0);
  return await waitForLock(join(store.folder, META_FOLDER, "heal.lock"), signal);
}

/** The parts of `spans` that are worth having: not past `keep_days`, and not removed by retention for good. */
export async function wantedParts(target: Target, spans: readonly Span[]): Promise<Span[]> {
  if (spans.length === 0) return [];
  const unwanted = [{ fromMs: -Infinity, toMs: presentMs(target) - (target.keepDays ?? Infinity) * DAY_MS }];
  const lists = await Promise.all(target.folders.map((store) => readChecksums(store)));
  const gone = mergeSpans(unwanted.concat(lists.flatMap((list) => list.removedSpans)));
  const evicted = await leftEvicted(
    spans.flatMap((span) => subtractSpans(span, gone)),
    lists.flatMap((list) => list.evictedSpans ?? []),
    async () => await target.refillMs?.() ?? 0,
  );
  const merged = mergeSpans(gone.concat(evicted));
  return spans.flatMap((span) => subtractSpans(span, merged)).filter((gap) =>
    gap.toMs - gap.fromMs >= MIN_GAP_MS
  );
}

/** The gaps in `span` that are worth filling, in order. */
export async function findMissing(target: Target, span: Span, signal?: AbortSignal): Promise<Span[]> {
  target.catalog.invalidate();
  const gaps: Span[] = [];
  // A day at a time, so that years of recordings are never all in memory.
  for (let fromMs = span.fromMs; fromMs < span.toMs; fromMs += DAY_MS) {
    signal?.throwIfAborted();
    gaps.push(
      ...(await findCoverage(target.catalog, { fromMs, toMs: Math.min(span.toMs, fromMs + DAY_MS) })).gaps,
    );
  }
  return await wantedParts(target, mergeSpans(gaps));
}
