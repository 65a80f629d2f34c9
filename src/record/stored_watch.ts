// Whether audio is reaching the disk, judged from the folders alone. No report of a recording thread is believed.
import { join } from "node:path";
import { within } from "../async/deadline.ts";
import { META_FOLDER } from "../archive/folder_info.ts";
import { SECOND_MS } from "../time/span.ts";
import type { ChannelSpec } from "./spec.ts";
import { UNSEALED_FOLDER } from "./writing/record_folder.ts";

/** A file that is no larger may be only a header. */
const HEADER_BYTES = 2048;
const PROBE_BYTES = 65_536;
const LOOK_LIMIT_MS = SECOND_MS;

/** The longest time for which a healthy channel may store nothing, given the `patienceMs` that every channel has. */
export function quietLimitMs({ source, tuning }: ChannelSpec, patienceMs: number): number {
  // A stream may come in segments, and late audio is held until its time is known.
  return tuning.sourceTimeoutMs + patienceMs * (source.url ? 2.5 : 1);
}

/** Looks at one folder of a channel. Neither of its calls is made again while the one before it hangs. */
class FolderWatch {
  readonly #folder: string;
  #sizes: Map<string, number> | undefined;
  #hasGrown = false;
  #looking: Promise<void> | undefined;
  #probing: Promise<boolean> | undefined;

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** Whether a recording has grown, or a new one holds audio, since this was last asked. */
  async hasGrown(): Promise<boolean> {
    await within(LOOK_LIMIT_MS, this.#looking ??= this.#look().finally(() => this.#looking = undefined));
    const hasGrown = this.#hasGrown;
    this.#hasGrown = false;
    return hasGrown;
  }

  /** Whether the folder takes some bytes now. */
  async takesWrites(): Promise<boolean> {
    this.#probing ??= this.#probe().catch(() => false).finally(() => this.#probing = undefined);
    return !!await within(LOOK_LIMIT_MS, this.#probing);
  }

  async #look(): Promise<void> {
    const before = this.#sizes;
    const open = await Array.fromAsync(Deno.readDir(join(this.#folder, UNSEALED_FOLDER))).catch(() => []);
    const sizes = this.#sizes = new Map<string, number>();
    for (const { name } of open) {
      const size = await Deno.stat(join(this.#folder, name)).then(({ size }) => size, () => 0);
      sizes.set(name, size);
      if (before && size > Math.max(HEADER_BYTES, before.get(name) ?? 0)) this.#hasGrown = true;
    }
  }

  async #probe(): Promise<boolean> {
    // Only a folder that has been recorded into is touched: never a backup, or a bare mount point.
    await Deno.stat(join(this.#folder, UNSEALED_FOLDER));
    const path = join(this.#folder, META_FOLDER, "probe");
    await Deno.writeFile(path, new Uint8Array(PROBE_BYTES)).finally(() => Deno.remove(path));
    return true;
  }
}

/** What a look at a channel found. */
export type Verdict = "storing" | "quiet" | "stalled" | "restart";

/** The pause between restarts that do not help grows to this many times the limit. */
const MOST_LIMITS = 16;

/** Watches what one channel stores. */
export class StoredWatch {
  readonly #folders: readonly FolderWatch[];
  #quietMs = 0;
  /** The part of that since the last restart, or since a restart could last have been of no use. */
  #untreatedMs = 0;
  #restarts = 0;

  constructor(folders: readonly string[]) {
    this.#folders = folders.map((folder) => new FolderWatch(folder));
  }

  /**
   * Looks again. Time is counted in looks, so that a pause of the whole process is no stall. A restart would throw
   * away audio that waits for a disk, so with `hasBacklog` it is put off until a folder takes writes.
   */
  async look(passedMs: number, limitMs: number, hasBacklog: boolean): Promise<Verdict> {
    if ((await Promise.all(this.#folders.map((folder) => folder.hasGrown()))).includes(true)) {
      this.#quietMs = this.#untreatedMs = this.#restarts = 0;
      return "storing";
    }
    this.#quietMs += passedMs;
    this.#untreatedMs += passedMs;
    if (hasBacklog && this.#untreatedMs >= limitMs / 2) {
      const verdicts = await Promise.all(this.#folders.map((folder) => folder.takesWrites()));
      if (!verdicts.includes(true)) this.#untreatedMs = 0;
    }
    if (this.#quietMs < limitMs) return "quiet";
    if (this.#untreatedMs < limitMs * Math.min(MOST_LIMITS, 2 ** this.#restarts)) return "stalled";
    this.#restarts++;
    this.#untreatedMs = 0;
    return "restart";
  }
}
