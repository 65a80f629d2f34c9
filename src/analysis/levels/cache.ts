// Level records that were measured on demand, kept in a channel's cache folder: a line of JSON, then the records.
import { join } from "node:path";
import type { Recording } from "../../archive/recording.ts";
import { concatBytes, utf8 } from "../../audio/bytes.ts";
import { RECORD_BYTES } from "../../audio/levels.ts";
import { digestOf } from "../../files/digest.ts";
import { removeIfExists, statIfExists, writeWhole } from "../../files/write_whole.ts";
import { HOUR_MS } from "../../time/span.ts";
import { readerOf } from "../../timeline/recording_reader.ts";

/** The state of a file when it was measured. */
export interface Stamp {
  readonly size: number;
  readonly modifiedMs: number;
  /** Where its audio ended, and the bytes just before: they tell a file that has grown from another of its name. */
  readonly audioEnd: number;
  readonly lastBytes: string;
}

/** Records, and what they were measured from. */
export interface Measured {
  readonly stamp: Stamp;
  readonly records: Uint8Array;
}

/** Raise it when the records' meaning changes. */
const FOLDER = "levels-1";
const COMPARED_BYTES = 512;
/** About half a year of one channel. Past it, the entries written longest ago go. */
const MAX_FOLDER_BYTES = 1_000_000_000;

const prunedAt = new Map<string, number>();

async function bytesBefore(recording: Recording, end: number): Promise<string> {
  const length = Math.min(end, COMPARED_BYTES);
  return await digestOf((await readerOf(recording)(end - length, length)).toBase64());
}

/** The stamp of a recording as it is now. */
export async function stampOf(recording: Recording): Promise<Stamp> {
  const { size, modifiedMs, layout } = recording;
  const audioEnd = layout.runs.at(-1)!.byteOffset + layout.runs.at(-1)!.byteLength;
  return { size, modifiedMs, audioEnd, lastBytes: await bytesBefore(recording, audioEnd) };
}

/** Those of the records that hold for the recording as it is now. */
export async function stillTrue({ stamp, records }: Measured, recording: Recording): Promise<Uint8Array> {
  if (stamp.size === recording.size && stamp.modifiedMs === recording.modifiedMs) return records;
  const hasGrown = stamp.size < recording.size &&
    stamp.lastBytes === await bytesBefore(recording, stamp.audioEnd);
  // The last record was made before all of its audio was there.
  return records.subarray(0, hasGrown ? -RECORD_BYTES : 0);
}

async function pathOf(cacheDir: string, { store, path }: Recording): Promise<string> {
  return join(cacheDir, FOLDER, await digestOf(`${store.location}/${path}`));
}

/** What was cached for a recording's name. An entry that is missing or damaged only means measuring again. */
export async function readCached(cacheDir: string, recording: Recording): Promise<Measured | undefined> {
  return await Deno.readFile(await pathOf(cacheDir, recording)).then((file) => {
    const lineEnd = file.indexOf(0x0a);
    const { stamp, byteLength } = JSON.parse(new TextDecoder().decode(file.subarray(0, lineEnd)));
    const records = file.subarray(lineEnd + 1);
    return stamp && records.length === byteLength ? { stamp, records } : undefined;
  }).catch(() => undefined);
}

async function prune(folder: string): Promise<void> {
  const entries: { path: string; size: number; modifiedMs: number }[] = [];
  for await (const { name } of Deno.readDir(folder)) {
    const path = join(folder, name);
    const info = await statIfExists(path);
    if (info) entries.push({ path, size: info.size, modifiedMs: info.mtime?.getTime() ?? 0 });
  }
  let keptBytes = 0;
  for (const { path, size } of entries.sort((a, b) => b.modifiedMs - a.modifiedMs)) {
    if ((keptBytes += size) > MAX_FOLDER_BYTES) await removeIfExists(path);
  }
}

/** Keeps a recording's records for later. */
export async function writeCached(
  cacheDir: string,
  recording: Recording,
  { stamp, records }: Measured,
): Promise<void> {
  const line = utf8(`${JSON.stringify({ stamp, byteLength: records.length })}\n`);
  await writeWhole(await pathOf(cacheDir, recording), concatBytes([line, records]), {
    overwrite: true,
    sync: false,
  });
  if (performance.now() - (prunedAt.get(cacheDir) ?? -Infinity) < HOUR_MS) return;
  prunedAt.set(cacheDir, performance.now());
  await prune(join(cacheDir, FOLDER));
}
