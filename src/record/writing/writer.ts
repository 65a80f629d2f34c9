import { within } from "../../async/deadline.ts";
import { timeOfFrame } from "../../audio/grid.ts";
import { messageOf } from "../../base/errors.ts";
import type { Clock } from "../../time/clock.ts";
import { type EncodedAudio, splitBlock } from "../block.ts";
import type { ChannelSpec } from "../spec.ts";
import type { WriterStatus } from "../status.ts";
import { BlockQueue } from "./block_queue.ts";
import { FolderChain } from "./folder_chain.ts";
import { OpenRecording } from "./open_recording.ts";

const SYNC_MS = 4000;
const SPARES_MS = 60_000;
const RETRY_MS = 1000;
/** How long starting and stopping wait for a disk. */
const CLAIM_MS = 5000;
const CLOSE_MS = 5000;
/** A disk has stalled after half the buffer, or after this when the channel is stopping. */
const CLOSING_STALL_MS = 2000;
const STALLED = "the disk does not keep up";

/** Stores a channel's blocks: it rotates files, rides out a slow disk, and leaves a bad folder. */
export class Writer {
  /** Why no folder takes the audio, while none does. */
  failure: string | undefined;
  readonly #clock: Clock;
  readonly #warn: (message: string) => void;
  readonly #folders: FolderChain;
  readonly #queue: BlockQueue;
  readonly #counts = { framesWritten: 0, bytesWritten: 0 };
  /** Work that goes on beside the writing: files being synced and given their checksums. */
  readonly #chores = new Set<Promise<void>>();
  readonly #closing = new AbortController();
  #spec: ChannelSpec;
  #file: OpenRecording | undefined;
  #draining: Promise<void> | undefined;
  #call: { readonly sinceMs: number; giveUp(error: Error): void } | undefined;
  #syncedAtMs: number;
  #sparesCheckedAtMs = 0;
  /** When the queue was last seen within the buffer, or a folder last failed. */
  #keptUpAtMs: number;
  #writtenToMs: number | undefined;

  constructor(spec: ChannelSpec, clock: Clock, warn: (message: string) => void) {
    this.#spec = spec;
    this.#clock = clock;
    this.#keptUpAtMs = clock.monotonicMs();
    // Each sync under way takes a thread, so the channels take turns.
    this.#syncedAtMs = clock.monotonicMs() - SYNC_MS * Math.random();
    this.#warn = warn;
    this.#queue = new BlockQueue(spec.format);
    this.#folders = new FolderChain(spec.folders, () => this.#spec.tuning.ringMark, spec.nameZone);
  }

  get status(): WriterStatus {
    const file = this.#file?.name;
    return {
      ...this.#counts,
      framesLost: this.#queue.lostFrames,
      folder: file && this.#file!.folder.path,
      file,
      writtenToMs: this.#writtenToMs,
      bufferedMs: this.#queue.durationMs,
      folderFaults: this.#folders.faults,
    };
  }

  /** Locks the folders. One that another recorder holds is a `conflict` error. */
  async claim(): Promise<void> {
    const { calendar } = this.#spec.tuning;
    await within(CLAIM_MS, this.#folders.claim(calendar));
    this.#inBackground(this.#folders.sealLeftovers(calendar), "A checksum must wait");
  }

  retune(spec: ChannelSpec): void {
    this.#spec = spec;
    this.#file?.retune(spec);
  }

  add(block: EncodedAudio): void {
    this.#queue.push(block);
    // A burst from the source may be longer than the buffer, and is no reason to drop anything.
    if (this.failure) this.#queue.trimTo(this.#spec.tuning.bufferMs);
    this.#drainSoon();
  }

  /** Call it at each of the thread's ticks. */
  tick(): void {
    const nowMs = this.#clock.monotonicMs();
    if (nowMs - this.#syncedAtMs >= SYNC_MS) {
      this.#syncedAtMs = nowMs;
      this.#file?.syncSoon();
    }
    if (this.#file && nowMs - this.#sparesCheckedAtMs >= SPARES_MS) {
      this.#sparesCheckedAtMs = nowMs;
      this.#folders.checkSpares(this.#file.folder, this.#spec.tuning.calendar);
    }
    const stallMs = this.#closing.signal.aborted ? CLOSING_STALL_MS : this.#spec.tuning.bufferMs / 2;
    if (this.#queue.durationMs <= this.#spec.tuning.bufferMs) this.#keptUpAtMs = nowMs;
    // A disk that answers, but more slowly than audio comes, has stalled too.
    if (!this.#call || !this.#file || nowMs - Math.min(this.#call.sinceMs, this.#keptUpAtMs) < stallMs) {
      return;
    }
    if (this.#folders.hasOtherThan(this.#file.folder)) this.#call.giveUp(new Error(STALLED));
    else this.failure = `${this.#file.folder.path}: ${STALLED}`;
  }

  /** Writes what is left, if a folder takes it, and unlocks the folders. Keep ticking meanwhile. */
  async close(): Promise<void> {
    this.#closing.abort();
    await within(CLOSE_MS, this.#finishAll());
    this.#queue.trimTo(0);
    this.#folders[Symbol.dispose]();
  }

  async #finishAll(): Promise<void> {
    while (this.#draining || this.#chores.size > 0) await Promise.all([this.#draining, ...this.#chores]);
  }

  #inBackground(work: Promise<void>, what: string): void {
    const chore = work.catch((error) => this.#warn(`${what}: ${messageOf(error)}`))
      .finally(() => this.#chores.delete(chore));
    this.#chores.add(chore);
  }

  #drainSoon(): void {
    this.#draining ??= this.#drain().finally(() => {
      this.#draining = undefined;
      if (!this.#queue.isEmpty) this.#drainSoon();
    });
  }

  async #drain(): Promise<void> {
    while (!this.#queue.isEmpty) {
      const block = this.#queue.take();
      if (this.#file && !this.#file.continuesWith(block)) await this.#finishFile();
      if (block.endFrame > block.firstFrame) await this.#write(block);
      else await this.#finishFile();
    }
  }

  async #write(whole: EncodedAudio): Promise<void> {
    const folder = this.#file?.folder ?? this.#folders.next();
    if (!folder) return await this.#waitForFolder(whole);
    const file = this.#file ??= new OpenRecording(folder, this.#spec, whole, this.#warn);
    const endFrame = file.boundaryFrame;
    const [block, ...rest] = whole.endFrame > endFrame
      ? splitBlock(whole, endFrame, this.#spec.format)
      : [whole];
    this.#queue.putBack(rest);
    if (!await this.#attempt(file, file.append(block), [block])) return;
    this.#counts.framesWritten += block.endFrame - block.firstFrame;
    this.#counts.bytesWritten += block.bytes.length;
    this.#writtenToMs = timeOfFrame(block.endFrame, block.gridRate);
    folder.fault = undefined;
    if (this.#queue.durationMs < this.#spec.tuning.bufferMs / 2) this.failure = undefined;
    this.#folders.startAfresh();
    if (block.isLast || block.endFrame >= file.boundaryFrame) await this.#finishFile();
  }

  async #waitForFolder(block: EncodedAudio): Promise<void> {
    this.#queue.putBack([block]);
    this.failure = this.#folders.reasons;
    if (this.#closing.signal.aborted) this.#queue.trimTo(0);
    await this.#clock.sleep(RETRY_MS, this.#closing.signal);
    this.#folders.startAfresh();
  }

  async #finishFile(): Promise<void> {
    const file = this.#file;
    if (!file || !await this.#attempt(file, file.settle(), [])) return;
    this.#file = undefined;
    this.#closeInBackground(file, Promise.resolve(true));
  }

  /** Waits for a call on the file. If it fails or stalls, the file is left and `blocks` go back in the queue. */
  async #attempt(file: OpenRecording, call: Promise<void>, blocks: EncodedAudio[]): Promise<boolean> {
    try {
      await new Promise<void>((resolve, giveUp) => {
        this.#call = { sinceMs: this.#clock.monotonicMs(), giveUp };
        call.then(resolve, giveUp);
      });
      return true;
    } catch (error) {
      this.#file = undefined;
      this.#keptUpAtMs = this.#clock.monotonicMs();
      this.#folders.fail(file.folder, error);
      this.#queue.putBack([...file.isInDoubt(error) ? file.takeUnsynced() : [], ...blocks]);
      file.folder.isHung = messageOf(error) === STALLED;
      const settling = Promise.allSettled([call]).then(() => Promise.allSettled([file.settle()]));
      this.#closeInBackground(
        file,
        settling.then(([{ status }]) => {
          file.folder.isHung = false;
          return status === "fulfilled";
        }),
      );
      return false;
    } finally {
      this.#call = undefined;
    }
  }

  #closeInBackground(file: OpenRecording, isSettled: Promise<boolean>): void {
    const closing = isSettled.then((settled) => file.close(settled)).catch((error) => {
      this.#queue.putBack(file.takeUnsynced());
      this.#drainSoon();
      throw error;
    });
    this.#inBackground(closing, `Cannot finish a recording in ${file.folder.path}`);
  }
}
