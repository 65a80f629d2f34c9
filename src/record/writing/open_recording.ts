import { createHash } from "node:crypto";
import { join } from "node:path";
import { levelsPath } from "../../archive/levels_path.ts";
import { recordingName } from "../../archive/names/recording_name.ts";
import { frameAtOrAfter, timeOfFrame } from "../../audio/grid.ts";
import { messageOf } from "../../base/errors.ts";
import { removeIfExists } from "../../files/write_whole.ts";
import { nextBoundary } from "../../time/broadcast_day.ts";
import { type EncodedAudio, followsOn } from "../block.ts";
import type { ChannelSpec } from "../spec.ts";
import { fileHeader } from "./file_header.ts";
import { GrowingFile } from "./growing_file.ts";
import { isDiskFull, type RecordFolder } from "./record_folder.ts";
import { SummaryFile } from "./summary_file.ts";

/** About a minute. It bounds memory where writes succeed and a sync never returns. */
const MAX_UNSYNCED_BLOCKS = 200;

/** The frame at which the file that holds `frame` must end. */
function boundaryAfter(frame: number, gridRate: number, { tuning }: ChannelSpec): number {
  const boundaryMs = nextBoundary(timeOfFrame(frame, gridRate), tuning.fileLengthMs, tuning.calendar);
  return frameAtOrAfter(boundaryMs, gridRate);
}

/** One recording, from its first block to its checksum. The file is made by the first append. */
export class OpenRecording {
  readonly folder: RecordFolder;
  /** Where it is to end. New settings may move that. */
  boundaryFrame: number;
  readonly #spec: ChannelSpec;
  readonly #warn: (message: string) => void;
  readonly #first: EncodedAudio;
  readonly #firstFrame: number;
  /** The hash starts with the header that a WAV has if it ends here, so that it need not be read back. */
  readonly #expectedEndFrame: number;
  readonly #hash = createHash("sha256");
  /** Copied audio has none. Its levels are measured when they are asked for. */
  readonly #summary: SummaryFile | undefined;
  #endFrame: number;
  #file: GrowingFile | undefined;
  #unsynced: EncodedAudio[] = [];
  #syncing: Promise<void> | undefined;
  #syncFailure: unknown;

  constructor(folder: RecordFolder, spec: ChannelSpec, first: EncodedAudio, warn: (message: string) => void) {
    this.folder = folder;
    this.#spec = spec;
    this.#warn = warn;
    this.#first = first;
    this.#firstFrame = this.#endFrame = first.firstFrame;
    this.boundaryFrame = this.#expectedEndFrame = boundaryAfter(first.firstFrame, first.gridRate, spec);
    this.#hash.update(fileHeader(spec, first, this.#expectedEndFrame));
    this.#summary = first.copied ? undefined : new SummaryFile(first.firstFrame, first.gridRate);
  }

  get name(): string | undefined {
    return this.#file?.name;
  }

  /** Moves its end to where new settings put it. */
  retune(spec: ChannelSpec): void {
    this.boundaryFrame = boundaryAfter(this.#endFrame, this.#first.gridRate, spec);
  }

  /** Whether a block follows on from the last one. */
  continuesWith(block: EncodedAudio): boolean {
    return followsOn(block, { ...this.#first, endFrame: this.#endFrame });
  }

  async append(block: EncodedAudio): Promise<void> {
    if (this.#syncFailure) throw this.#syncFailure;
    await (this.#file ?? await this.#create()).append(block.bytes);
    this.#endFrame = block.endFrame;
    this.#hash.update(block.bytes);
    this.#summary?.add(block);
    if (!block.isRewrite && this.#unsynced.push(block) > MAX_UNSYNCED_BLOCKS) this.#unsynced.shift();
  }

  /** Starts a sync, unless one is under way. If it fails, the next append does. */
  syncSoon(): void {
    if (this.#endFrame === this.#firstFrame) return;
    this.#syncing ??= this.#sync().catch((error) => void (this.#syncFailure = error))
      .finally(() => this.#syncing = undefined);
  }

  /** Whether what was appended since the last sync may be lost, given that an append failed with `error`. */
  isInDoubt(error: unknown): boolean {
    return !!this.#syncFailure || !isDiskFull(error);
  }

  /** Hands over the blocks that may not be on the disk, to be written again. */
  takeUnsynced(): EncodedAudio[] {
    return this.#unsynced.splice(0).map((block) => ({ ...block, isRewrite: true }));
  }

  /** Gives the file its last bytes, once no append is under way. */
  async settle(): Promise<void> {
    if (this.#endFrame === this.#firstFrame) return;
    const isWav = this.#spec.format.encoder === "pcm";
    await this.#file!.settle(isWav ? fileHeader(this.#spec, this.#first, this.#endFrame) : undefined);
  }

  /** Syncs and closes the file, and notes its checksum. One that holds no audio is removed. */
  async close(isSettled: boolean): Promise<void> {
    const file = this.#file;
    if (!file) return;
    let sha256: string | undefined;
    try {
      {
        using _closing = file;
        await this.#syncing;
      }
      if (this.#endFrame === this.#firstFrame) return await removeIfExists(file.path);
      await this.#sync();
      const isAsHashed = this.#spec.format.encoder !== "pcm" || this.#endFrame === this.#expectedEndFrame;
      if (isSettled && isAsHashed && !this.#syncFailure) sha256 = this.#hash.digest("hex");
    } finally {
      await this.folder.seal(this.#spec.tuning.calendar, { name: file.name, sha256 }).catch((error) => {
        if (!isDiskFull(error)) this.#warn(`The checksum of ${file.path} must wait: ${messageOf(error)}`);
      });
    }
  }

  async #create(): Promise<GrowingFile> {
    const { format, tuning } = this.#spec;
    const calendar = await this.folder.prepare(tuning.calendar);
    const startMs = timeOfFrame(this.#firstFrame, this.#first.gridRate);
    const extension = this.#first.copied?.codec ?? (format.encoder === "pcm" ? "wav" : "mp3");
    const nameOf = (copy: number): string => recordingName(startMs, calendar, extension, copy);
    const file = this.#file = await GrowingFile.create(this.folder.path, nameOf);
    await this.folder.begin(file.name);
    await file.append(fileHeader(this.#spec, this.#first));
    return file;
  }

  async #sync(): Promise<void> {
    const file = this.#file!;
    const endFrame = this.#endFrame;
    await file.sync();
    this.#unsynced = this.#unsynced.filter((block) => block.endFrame > endFrame);
    await this.#summary?.save(join(this.folder.path, levelsPath(file.name))).catch((error) => {
      if (!isDiskFull(error)) this.#warn(`Cannot keep the levels of ${file.path}: ${messageOf(error)}`);
    });
  }
}
