// A disc as it is asked for, and as the files that it is made of.
import { join } from "node:path";
import { writeWhole } from "../../files/write_whole.ts";
import type { Processing } from "../../render/processing.ts";
import type { Cut } from "../cut.ts";

/** What is wanted. Plain data, so that it can wait in the database. */
export interface Disc {
  readonly kind: "audio" | "data";
  /** Up to three lines. The first names the disc. */
  readonly titles: readonly string[];
  readonly cuts: readonly Cut[];
  readonly copies: number;
  /** For PTBurn. Default: both if there is a label, else burn. */
  readonly action?: "both" | "burn" | "print";
  /** Whether the label numbers the tracks. Default: as the settings say. */
  readonly numbers?: boolean;
  readonly processing: Processing;
}

/** One file of a disc. Its length is known before any audio is read. */
export interface DiscFile {
  readonly name: string;
  readonly byteLength: number;
  read(signal?: AbortSignal): AsyncIterable<Uint8Array>;
}

/** A disc that is ready to be read. */
export interface DiscContent {
  readonly tracks: readonly DiscFile[];
  /** The CUE sheet and the TOC file of an audio disc. */
  readonly sheets: readonly DiscFile[];
  /** How much of the cuts was never recorded, and plays as silence. */
  readonly gapMs: number;
}

/** How a long piece of work is stopped and watched. */
export interface WorkOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (done: number, total: number) => void;
}

/** The length of files together. */
export function totalBytes(files: readonly DiscFile[]): number {
  return files.reduce((sum, file) => sum + file.byteLength, 0);
}

/** Writes files into `folder`, in order. */
export async function writeFiles(
  files: readonly DiscFile[],
  folder: string,
  { signal, onProgress }: WorkOptions = {},
): Promise<void> {
  let done = 0;
  async function* counted(file: DiscFile): AsyncGenerator<Uint8Array> {
    for await (const chunk of file.read(signal)) {
      onProgress?.(done += chunk.length, totalBytes(files));
      yield chunk;
    }
  }
  for (const file of files) {
    await writeWhole(join(folder, file.name), counted(file), { overwrite: true, signal });
  }
}
