import { AircheckError, messageOf } from "../../base/errors.ts";
import type { Space } from "../../files/disk_space.ts";
import { RingOrder } from "../../retention/ring_order.ts";
import type { Calendar } from "../../time/broadcast_day.ts";
import type { FolderFault } from "../status.ts";
import { FileGoneError } from "./growing_file.ts";
import { isDiskFull, RecordFolder } from "./record_folder.ts";

/** A channel's folders, and which of them to try next. Each new file starts again from the first, or in a ring from the first that has room. */
export class FolderChain implements Disposable {
  readonly #folders: readonly RecordFolder[];
  readonly #tried = new Set<RecordFolder>();
  readonly #checking = new Set<RecordFolder>();

  readonly #ring = new RingOrder();
  readonly #ringMark: () => Space | undefined;

  constructor(
    paths: readonly string[],
    ringMark: () => Space | undefined = () => undefined,
    nameZone?: string,
  ) {
    this.#ringMark = ringMark;
    this.#folders = paths.map((path) => new RecordFolder(path, nameZone));
  }

  get faults(): FolderFault[] {
    return this.#folders.flatMap(({ fault, isBackup }) => fault && !isBackup ? [fault] : []);
  }

  /** Every folder's reason for taking no audio, backups included. */
  get reasons(): string {
    return this.#folders.flatMap(({ path, fault }) => fault ? [`${path}: ${fault.reason}`] : []).join("; ");
  }

  /** Locks every folder. It throws only for one that another recorder holds; other faults are kept. */
  async claim(calendar: Calendar): Promise<void> {
    const failures = await Promise.all(this.#folders.map((folder) => this.#check(folder, calendar)));
    const conflict = failures.find((error) => error instanceof AircheckError && error.kind === "conflict");
    if (conflict) throw conflict;
    await this.#measureRing();
  }

  /** Looks at the folders after the one in use, which nothing else would do until they are needed. */
  checkSpares(inUse: RecordFolder, calendar: Calendar): void {
    for (const folder of this.#folders.slice(this.#ringMark() ? 0 : this.#folders.indexOf(inUse) + 1)) {
      if (folder === inUse || folder.isHung || this.#checking.has(folder)) continue;
      this.#checking.add(folder);
      this.#check(folder, calendar).then(() => this.#checking.delete(folder));
    }
  }

  /** Gives a checksum to the recordings that a crash left without one. */
  async sealLeftovers(calendar: Calendar): Promise<void> {
    await Promise.all(this.#folders.map((folder) => folder.seal(calendar)));
  }

  /** The first folder that has not failed since `startAfresh`. Failing that, one that has gone is made again. */
  next(): RecordFolder | undefined {
    const inOrder = this.#ringMark() ? this.#ring.sort(this.#folders) : this.#folders;
    const answering = inOrder.filter((folder) => !folder.isHung);
    const untried = answering.find((folder) => !this.#tried.has(folder));
    const gone = untried ? undefined : answering.find((folder) => folder.isGone);
    gone?.allowRemaking();
    return untried ?? gone;
  }

  /** Whether there is a folder to turn to from this one. */
  hasOtherThan(folder: RecordFolder): boolean {
    return this.#folders.some((other) =>
      other !== folder && !other.isHung && !other.isBackup && !this.#tried.has(other)
    );
  }

  fail(folder: RecordFolder, error: unknown): void {
    // Whether the folder went with its file shows at the next try.
    if (error instanceof FileGoneError) return;
    this.#tried.add(folder);
    this.#blame(folder, error);
  }

  startAfresh(): void {
    this.#tried.clear();
    this.#measureRing();
  }

  [Symbol.dispose](): void {
    for (const folder of this.#folders) folder[Symbol.dispose]();
  }

  async #measureRing(): Promise<void> {
    const mark = this.#ringMark();
    if (mark) await this.#ring.refresh(this.#folders.map(({ path }) => path), mark);
  }

  /** Updates a folder's fault, and gives the error behind it. */
  async #check(folder: RecordFolder, calendar: Calendar): Promise<unknown> {
    try {
      await folder.prepare(calendar);
      folder.fault = undefined;
    } catch (error) {
      this.#blame(folder, error);
      return error;
    }
  }

  #blame(folder: RecordFolder, error: unknown): void {
    const isFull = isDiskFull(error);
    // The system's message ends with the call and the file's name, which would differ at each try.
    const reason = isFull ? "the disk is full" : messageOf(error).replace(/ \(os error \d+\).*/s, "");
    folder.fault = { folder: folder.path, reason, isFull };
  }
}
