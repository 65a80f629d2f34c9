// Prints in a channel's cache folder, a file for each recording: a line of JSON, then the words.
import { join } from "node:path";
import type { Recording, RecordingFile } from "../../archive/recording.ts";
import { utf8 } from "../../audio/bytes.ts";
import { digestOf } from "../../files/digest.ts";
import { isPartialName, removeIfExists, statIfExists, writeWhole } from "../../files/write_whole.ts";
import { HOUR_MS } from "../../time/span.ts";
import type { Channel } from "../../timeline/channel.ts";
import type { Stamp } from "../levels/cache.ts";

/** Raise it when the words' meaning changes. */
const FOLDER = "prints-1";

/** A recording's prints, and what they were made from. */
export interface CachedPrints {
  readonly stamp: Stamp;
  /** When the recording started, before the channel's `offset`. The words lie on a grid, so they depend on it. */
  readonly startMs: number;
  /** The blocks that are yet to be made. */
  readonly lacking: readonly number[];
  readonly words: Int32Array;
}

/** The catalog keeps one object for each file, so a sweep need not work out a year of names again. */
const names = new WeakMap<RecordingFile, Promise<string>>();
/** The first line fits in this if no block is lacking. */
const HEAD_BYTES = 512;

function nameOf(file: RecordingFile): Promise<string> {
  return names.getOrInsertComputed(file, () => digestOf(`${file.store.location}/${file.path}`));
}

async function printsPath(cacheDir: string, file: RecordingFile): Promise<string> {
  return join(cacheDir, FOLDER, await nameOf(file));
}

/** Whether all of a file's prints are cached. It reads neither the audio nor the words. */
export async function hasPrints(cacheDir: string, file: RecordingFile): Promise<boolean> {
  const readHead = async (): Promise<CachedPrints> => {
    using cached = await Deno.open(await printsPath(cacheDir, file));
    const head = new Uint8Array(HEAD_BYTES);
    await cached.read(head);
    return JSON.parse(new TextDecoder().decode(head.subarray(0, head.indexOf(0x0a))));
  };
  const facts = await readHead().catch(() => undefined);
  const stat = facts?.lacking?.length === 0 && await file.store.stat(file.path);
  return !!stat && stat.size === facts?.stamp.size && stat.modifiedMs === facts.stamp.modifiedMs;
}

/** What was cached for a recording's name. An entry that is missing or damaged only means making it again. */
export async function readPrints(cacheDir: string, recording: Recording): Promise<CachedPrints | undefined> {
  return await Deno.readFile(await printsPath(cacheDir, recording)).then((file) => {
    const start = file.indexOf(0x0a) + 1;
    const { sum, ...facts } = JSON.parse(new TextDecoder().decode(file.subarray(0, start)));
    const words = new Int32Array(file.buffer, file.byteOffset + start);
    return sum === sumOf(words) ? { ...facts, words } : undefined;
  }).catch(() => undefined);
}

/** A power cut can leave zeros in a file that was not flushed, and zeros would pass for silence. */
function sumOf(words: Int32Array): number {
  let sum = words.length;
  for (let at = 0; at < words.length; at += 16) sum = sum + words[at] | 0;
  return sum;
}

/** Keeps a recording's prints for later. */
export async function writePrints(
  cacheDir: string,
  recording: Recording,
  prints: CachedPrints,
): Promise<void> {
  const { words, ...facts } = prints;
  const json = JSON.stringify({ ...facts, sum: sumOf(words) });
  // The words start on a multiple of four bytes, so that they can be used where they are read.
  const line = utf8(`${json.padEnd(json.length | 3)}\n`);
  const bytes = new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
  await writeWhole(await printsPath(cacheDir, recording), [line, bytes], { overwrite: true, sync: false });
}

/** Removes the prints of recordings that have gone. It removes none while a store cannot be listed. */
export async function sweepPrints({ cacheDir, catalog }: Channel): Promise<void> {
  const folder = join(cacheDir, FOLDER);
  if (!await statIfExists(folder)) return;
  const orphans = new Set(await Array.fromAsync(Deno.readDir(folder), ({ name }) => name));
  if ((await catalog.unreachable()).length > 0) return;
  for (const file of await catalog.files()) orphans.delete(await nameOf(file));
  for (const name of orphans) {
    const path = join(folder, name);
    const isBeingWritten = isPartialName(name) &&
      Date.now() - Number((await statIfExists(path))?.mtime) < HOUR_MS;
    if (!isBeingWritten) await removeIfExists(path);
  }
}
