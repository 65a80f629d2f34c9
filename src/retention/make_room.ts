// Deleting for room on a disk, or on a ring of disks: the oldest first, and only while that helps.
import { countBefore } from "../archive/catalog.ts";
import type { Recording, RecordingFile } from "../archive/recording.ts";
import { DAY_MS, MINUTE_MS, SECOND_MS } from "../time/span.ts";
import type { Pace } from "./pace.ts";
import { fullPathOf, type RetentionPass } from "./pass.ts";
import type { Payoff } from "./payoff.ts";

/** A disk that has less free than it should. */
export interface ShortDisk {
  readonly folders: readonly string[];
  readonly keepFreeBytes: number;
  readonly bytesPerDay: number;
  /** Increased as recordings are deleted. */
  freeBytes: number;
  readonly payoff: Payoff;
  /** Asks the disk what is free now. */
  measure(): Promise<number>;
}

/** What making room works with. */
export interface RoomOrder {
  /** The channels whose recordings may be deleted. */
  readonly passes: readonly RetentionPass[];
  /** Room on any one of them is enough. */
  readonly disks: readonly ShortDisk[];
  readonly fileLengthMs: number;
  paceOf(channelId: string): Pace;
  /** Called before deleting a recording that is younger than `keep_days`. */
  announceEarly(channelId: string): void;
}

/** What a channel that has lost too much too fast still frees, so that recording goes on. */
const RESERVE_MS = 10 * MINUTE_MS;
/** With less room than this, recording has as good as stopped. */
const FULL_MS = 10 * SECOND_MS;
/** Hard links to more than this much audio are taken for a snapshot. */
const MOST_LINKED_MS = 7 * DAY_MS;
/** For each channel, how many recordings may be deleted before the free space must rise. */
const FILES_ON_TRUST = 2;

interface Queue {
  readonly pass: RetentionPass;
  /** The oldest is last. */
  readonly files: RecordingFile[];
}

/** The files of several channels in one queue, oldest first, so that all channels keep the same period. */
function* inTurn(queues: readonly Queue[]): Generator<[RetentionPass, RecordingFile]> {
  while (true) {
    const heads = queues.filter(({ files }) => files.length > 0)
      .map((queue) => ({ ...queue, ageMs: queue.pass.ageMs(queue.files.at(-1)!) }));
    if (heads.length === 0) return;
    const { pass, files, ageMs } = heads.reduce((a, b) => b.ageMs > a.ageMs ? b : a);
    if (ageMs < pass.channel.rules.keep_min_days * DAY_MS) files.length = 0;
    else yield [pass, files.pop()!];
  }
}

/** What a file takes up, which on a disk that compresses is less than its size. */
async function storedBytes(recording: Recording): Promise<number> {
  const { size, blocks } = await Deno.lstat(fullPathOf(recording));
  return blocks ? Math.min(size, blocks * 512) : size;
}

/** How much archive time is lost by deleting a recording. A short recording counts up to the start of the next. */
async function stretchMs(pass: RetentionPass, recording: Recording, fileLengthMs: number): Promise<number> {
  const files = await pass.channel.catalog.files();
  const nextMs = files[countBefore(files, recording.namedMs + 1)]?.namedMs ?? Infinity;
  return Math.min(fileLengthMs, nextMs - recording.namedMs);
}

/**
 * Whether a recording is one of a few that someone has kept by hard links. Deleting those frees nothing, but is no
 * reason to stop, since those that soon follow will make room.
 */
async function isAmongFewLinked(pass: RetentionPass, recording: Recording): Promise<boolean> {
  const linksOf = (file: RecordingFile): Promise<number> =>
    Deno.lstat(fullPathOf(file)).then(({ nlink }) => nlink ?? 1, () => Infinity);
  if (await linksOf(recording) === 1) return false;
  const files = await pass.channel.catalog.files();
  const { namedMs, store } = recording;
  // The newest recordings are in no snapshot yet, so they prove nothing.
  const untilMs = namedMs + Math.min(MOST_LINKED_MS, (files.at(-1)!.namedMs - namedMs) / 2);
  for (const file of files.slice(countBefore(files, namedMs + 1), countBefore(files, untilMs))) {
    if (file.store === store && await linksOf(file) === 1) return true;
  }
  return false;
}

/** Deletes one recording if allowed. Returns false if newer recordings should not be deleted either, for now. */
async function giveUp(
  order: RoomOrder,
  pass: RetentionPass,
  recording: Recording,
  { isShipped, isUrgent }: { isShipped: boolean; isUrgent: boolean },
): Promise<boolean> {
  const { id, rules: { keep_days } } = pass.channel;
  const disk = order.disks.find(({ folders }) => folders.includes(recording.store.folder!))!;
  const hasRoomFor = (lengthMs: number): boolean =>
    order.disks.some(({ freeBytes, bytesPerDay }) => freeBytes >= bytesPerDay * lengthMs / DAY_MS);
  const mostFiles = FILES_ON_TRUST * order.passes.length;
  if (disk.payoff.mustWait(disk.keepFreeBytes - disk.freeBytes, mostFiles, !hasRoomFor(FULL_MS))) {
    return false;
  }
  const pace = order.paceOf(id);
  const isEarly = !isShipped && keep_days > 0 && !pass.isOlder(recording, keep_days);
  const hasReserve = hasRoomFor(RESERVE_MS);
  if (isEarly && hasReserve && pace.isFast) return false;
  const lengthMs = isShipped ? 0 : await stretchMs(pass, recording, order.fileLengthMs);
  const isLinked = await isAmongFewLinked(pass, recording);
  const obstacle = await pass.remove(recording, "keep_free", {
    despite: !isUrgent ? [] : hasReserve ? ["reader"] : ["reader", "doubt"],
    async around(remove): Promise<void> {
      if (isEarly) order.announceEarly(id);
      const [bytes, freeBefore] = await Promise.all([storedBytes(recording), disk.measure()]);
      await remove();
      pace.add(lengthMs, isEarly);
      if (!isLinked) disk.payoff.deleted(bytes, freeBefore, await disk.measure());
    },
  });
  if (!obstacle && !isLinked) disk.freeBytes += recording.size;
  return !obstacle || obstacle.kind === "kept" || isUrgent;
}

/**
 * Deletes the oldest recordings until one of the disks has its `keep_free`. Uploaded ones go first. While half of
 * `keep_free` is left, it waits for a recording that is being read or cannot be deleted.
 */
export async function makeRoom(order: RoomOrder, signal: AbortSignal): Promise<void> {
  const { passes, disks } = order;
  const folders = disks.flatMap((disk) => disk.folders);
  const isUrgent = disks.every(({ freeBytes, keepFreeBytes }) => freeBytes < keepFreeBytes / 2);
  for (const isShipped of [true, false]) {
    const queues = await Promise.all(
      passes.filter(({ channel }) => channel.ships || !isShipped).map(async (pass) => ({
        pass,
        files: (await pass.oldestFirst()).slice(0, -1).filter(({ store }) => folders.includes(store.folder!))
          .reverse(),
      })),
    );
    for (const [pass, file] of inTurn(queues)) {
      if (signal.aborted || disks.some(({ freeBytes, keepFreeBytes }) => freeBytes >= keepFreeBytes)) return;
      if (isShipped && !await pass.isShipped(file)) continue;
      const rehearsed = pass.rehearsal?.get(fullPathOf(file));
      const recording = rehearsed && !rehearsed.obstacle ? undefined : await pass.recordingOf(file);
      if (recording && !await giveUp(order, pass, recording, { isShipped, isUrgent })) return;
    }
  }
}
