// Which disks are filled and emptied together.
import { join } from "node:path";
import { isBackup } from "../../archive/backup_info.ts";
import { META_FOLDER } from "../../archive/folder_info.ts";
import { FolderStore } from "../../archive/stores/folder_store.ts";
import { within } from "../../async/deadline.ts";
import type { Disk } from "../../monitor/disks.ts";
import type { Settings } from "../../settings/schema.ts";
import { SECOND_MS } from "../../time/span.ts";

const PROBE_EVERY_MS = 30 * SECOND_MS;
const ANSWER_MS = 3 * SECOND_MS;

/** The channels that give up recordings for room on some disks. */
export function giversOf({ channels }: Settings, disks: readonly Disk[]): string[] {
  return [...new Set(disks.flatMap(({ channelIds }) => channelIds))]
    .filter((id) => channels[id]?.source && channels[id].keep_free);
}

/** Whether only some of a disk's channels use it in a ring. The ring would then take all the room of the others. */
export function isMixed(settings: Settings, disk: Disk): boolean {
  return new Set(giversOf(settings, [disk]).map((id) => settings.channels[id].ring)).size > 1;
}

/** Each ring's disks, and each other disk alone. Rings of different channels may share a disk. */
export function poolsOf(settings: Settings, disks: readonly Disk[]): Disk[][] {
  const ringed = disks.filter((disk) => !isMixed(settings, disk));
  const pools = disks.flatMap((disk) => {
    const ids = giversOf(settings, [disk]).filter((id) => settings.channels[id].ring);
    if (ids.length === 0 || !ringed.includes(disk)) return [[disk]];
    return ids.map((id) => ringed.filter(({ channelIds }) => channelIds.includes(id)));
  });
  return [...new Map(pools.map((pool) => [pool.map(({ folders }) => folders[0]).join("\n"), pool])).values()];
}

const probes = new Map<string, { isWritable: Promise<boolean>; freshUntil: number }>();

async function probe(folder: string, mayMake: boolean): Promise<boolean> {
  const dir = join(folder, META_FOLDER);
  try {
    if (await isBackup(new FolderStore(folder))) return false;
    if (mayMake) await Deno.mkdir(dir, { recursive: true });
    await Deno.remove(await Deno.makeTempFile({ dir }));
    return true;
  } catch {
    // The recorder reports the folder's fault.
    return false;
  }
}

function isWritable(folder: string, mayMake: boolean): Promise<boolean> {
  const known = probes.get(folder);
  if (known && performance.now() < known.freshUntil) return known.isWritable;
  const asked = probe(folder, mayMake).then((answer) => {
    // A folder that has come back must be seen at once, or recordings would go while it has room.
    entry.freshUntil = answer ? performance.now() + PROBE_EVERY_MS : 0;
    return answer;
  });
  const entry = { isWritable: within(ANSWER_MS, asked).then((answer) => !!answer), freshUntil: Infinity };
  probes.set(folder, entry);
  return entry.isWritable;
}

/**
 * The disks of a pool on which room must be made: none if one has room already. Room does not count where nothing can
 * be recorded, as on a read-only disk, or on the disk beneath one that is unplugged.
 */
export async function shortDisks(settings: Settings, pool: readonly Disk[]): Promise<Disk[]> {
  const short = pool.filter(({ freeBytes, keepFreeBytes }) => freeBytes < keepFreeBytes);
  for (const disk of short.length === 0 ? [] : pool.filter((each) => !short.includes(each))) {
    for (const { folders, source } of giversOf(settings, [disk]).map((id) => settings.channels[id])) {
      // A mirror makes its folder when it first needs it.
      const own = folders.find((folder) => disk.folders.includes(folder));
      if (own && await isWritable(own, !!source?.mirror)) return [];
    }
  }
  return short;
}
