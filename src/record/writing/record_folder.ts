import { join } from "node:path";
import { isBackup } from "../../archive/backup_info.ts";
import { noteChecksum } from "../../archive/checksums/note.ts";
import { claimFolder, META_FOLDER } from "../../archive/folder_info.ts";
import { FolderStore } from "../../archive/stores/folder_store.ts";
import { readName } from "../../archive/names/read_name.ts";
import { oneAtATime } from "../../async/one_at_a_time.ts";
import { AircheckError } from "../../base/errors.ts";
import { log } from "../../base/log.ts";
import { isSystemError } from "../../base/system_error.ts";
import { claimDisk, markOrigin } from "../../files/known_disks.ts";
import { removeIfExists, statIfExists } from "../../files/write_whole.ts";
import { broadcastDate, type Calendar } from "../../time/broadcast_day.ts";
import { type FolderLock, lockFolder } from "../folder_lock.ts";
import type { FolderFault } from "../status.ts";

/** Holds an empty file for each recording that has no checksum yet, so that a crash or a full disk skips none. */
export const UNSEALED_FOLDER = join(META_FOLDER, "unsealed");

/** Whether an error says that there is no room on the disk, or in the user's quota. */
export function isDiskFull(error: unknown): boolean {
  return isSystemError(error, "full");
}

/** One of the folders that a channel records into. */
export class RecordFolder implements Disposable {
  readonly path: string;
  /** Why it took no audio when it was last tried. */
  fault: FolderFault | undefined;
  /** The system has not answered a call on it, so it is left alone until it does. */
  isHung = false;
  /** A backup disk, which is only read. */
  isBackup = false;
  /** It was there and has vanished. It may be a disk that is unplugged, so it is not made again unasked. */
  isGone = false;
  readonly #store: FolderStore;
  readonly #nameZone: string | undefined;
  readonly #writing = new Set<string>();
  #lock: FolderLock | undefined;
  #timeZone = "";
  #wasThere = false;
  #mountPath: string | undefined;
  #isDisposed = false;
  readonly #preparing = oneAtATime();
  readonly #sealing = oneAtATime();

  constructor(path: string, nameZone?: string) {
    this.#nameZone = nameZone;
    this.path = path;
    this.#store = new FolderStore(path);
  }

  /** Makes and locks the folder if need be. It gives the calendar by which its files are named. */
  prepare(calendar: Calendar): Promise<Calendar> {
    return this.#preparing(async () => {
      if (!await this.#lock?.isIntact()) await this.#claim(this.#nameZone ?? calendar.timeZone);
      return { ...calendar, timeZone: this.#timeZone };
    });
  }

  /** Lets `prepare` make a folder that has gone. */
  allowRemaking(): void {
    this.#wasThere = this.isGone = false;
  }

  /** Notes a recording as being written. */
  async begin(name: string): Promise<void> {
    this.#writing.add(name);
    await Deno.mkdir(join(this.path, UNSEALED_FOLDER), { recursive: true });
    await Deno.writeFile(join(this.path, UNSEALED_FOLDER, name), new Uint8Array(0));
  }

  /** Gives a checksum to the recording that is `finished`, and to any that were left without one. */
  seal(calendar: Calendar, finished?: { name: string; sha256?: string }): Promise<void> {
    return this.#sealing(async () => {
      if (finished) this.#writing.delete(finished.name);
      const unsealed = join(this.path, UNSEALED_FOLDER);
      if (!this.#lock || !await statIfExists(unsealed)) return;
      for (const name of (await Array.fromAsync(Deno.readDir(unsealed), (entry) => entry.name)).sort()) {
        if (this.#writing.has(name)) continue;
        const reading = readName(name, this.#timeZone);
        if ("timeMs" in reading && await this.#store.stat(name)) {
          const sha256 = name === finished?.name ? finished.sha256 : undefined;
          await noteChecksum(this.#store, name, broadcastDate(reading.timeMs, calendar), sha256);
        }
        await removeIfExists(join(unsealed, name));
      }
    });
  }

  [Symbol.dispose](): void {
    this.#isDisposed = true;
    this.#unlock();
  }

  #unlock(): void {
    this.#lock?.[Symbol.dispose]();
    this.#lock = undefined;
  }

  async #claim(timeZone: string): Promise<void> {
    this.#unlock();
    this.isGone = false;
    const disk = await claimDisk(this.path);
    this.isGone = this.#wasThere && !await statIfExists(join(this.path, META_FOLDER));
    if (this.isGone) throw new AircheckError("failed", "the folder is gone");
    this.isBackup = await isBackup(this.#store);
    if (this.isBackup) throw new AircheckError("failed", "it is a backup, which is only read");
    using stack = new DisposableStack();
    const lock = stack.use(await lockFolder(this.path));
    this.#timeZone = await claimFolder(this.#store, timeZone);
    if (this.#isDisposed) throw new AircheckError("failed", "recording has stopped");
    if (disk) await markOrigin(this.path, disk);
    const mountPath = disk?.path ?? "";
    if (mountPath.length > (this.#mountPath?.length ?? Infinity)) {
      log.error(`A disk was mounted at ${mountPath}. It hides what was recorded into ${this.path} before`);
    }
    this.#mountPath = mountPath;
    this.#wasThere = true;
    this.#lock = lock;
    stack.move();
  }
}
