// Recorders' folders of one signal, a bucket, and ways to judge the copies.
import { Buffer } from "node:buffer";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { AlarmSink } from "../../src/base/alarm_sink.ts";
import { noteChecksum } from "../../src/archive/checksums/note.ts";
import { claimFolder } from "../../src/archive/folder_info.ts";
import { FolderStore } from "../../src/archive/stores/folder_store.ts";
import { openAnswer } from "../../src/playback/open_answer.ts";
import { readAnswer } from "../../src/playback/read_answer.ts";
import type { Channel } from "../../src/timeline/channel.ts";
import { findCoverage } from "../../src/timeline/coverage.ts";
import { NOON } from "./archive.ts";
import { gridFrames, writeOwn } from "./audio.ts";
import { SimulatedClock } from "./simulated_clock.ts";

let signal: Promise<Uint8Array[]> | undefined;

/** The frames that any recorder of the signal makes between two times, in seconds after noon. It repeats after 21 s. */
export async function framesBetween(from: number, to: number) {
  const frames = await (signal ??= gridFrames(21.1));
  const [first, end] = [from, to].map((seconds) => Math.ceil(Math.round(seconds * 1000) / 24));
  return Array.from({ length: end - first }, (_, index) => frames[((first + index) % 875 + 875) % 875]);
}

/** The name of a recording that starts so many seconds after noon. */
export function nameAt(seconds: number, extension = "mp3") {
  return `${new Date(NOON + seconds * 1000).toISOString().replace(/\D/g, "").slice(0, 14)}.${extension}`;
}

/** Writes recordings as a recorder would, each given as `[from, to]` in seconds after noon. */
export async function record(folder: string, ...spans: [number, number][]) {
  for (const [from, to] of spans) {
    await writeOwn(join(folder, nameAt(from)), NOON + from * 1000, await framesBetween(from, to));
  }
}

/** The same, finished: with the folder's zone and their checksums. */
export async function recordFinished(folder: string, ...spans: [number, number][]) {
  await record(folder, ...spans);
  const store = new FolderStore(folder);
  await claimFolder(store, "UTC");
  for (const [from] of spans) {
    await noteChecksum(store, nameAt(from), new Date(NOON + from * 1000).toISOString().slice(0, 10));
  }
}

/** Adds to the recording that starts at `start`. */
export async function grow(folder: string, start: number, from: number, to: number) {
  await Deno.writeFile(join(folder, nameAt(start)), Buffer.concat(await framesBetween(from, to)), {
    append: true,
  });
}

/** The recordings in a folder, by name. */
export function namesIn(folder: string) {
  return existsSync(folder)
    ? readdirSync(folder).filter((name) => /^\d.*\.(mp[23]|wav)$/.test(name)).sort()
    : [];
}

/** A channel's gaps, in seconds after noon. */
export async function gapsOf({ catalog }: Channel, from: number, to: number) {
  catalog.invalidate();
  const { gaps } = await findCoverage(catalog, { fromMs: NOON + from * 1000, toMs: NOON + to * 1000 });
  return gaps.map((gap) => [gap.fromMs, gap.toMs].map((ms) => Math.round(ms - NOON) / 1000));
}

/** A clip's bytes. */
export async function clipOf(channel: Channel, from: number, to: number, container?: "wav") {
  channel.catalog.invalidate();
  const answer = await openAnswer(channel, { fromMs: NOON + from * 1000, toMs: NOON + to * 1000, container });
  return Buffer.concat(await Array.fromAsync(readAnswer(channel, answer)));
}

/** Whether a channel plays each frame of the signal once and in order. The times must be multiples of 3 s. */
export async function playsSignal(channel: Channel, from: number, to: number) {
  if ((await gapsOf(channel, from, to)).length > 0) return false;
  const wanted = Buffer.concat(await framesBetween(from, to));
  return (await clipOf(channel, from, to)).subarray(-wanted.length).equals(wanted);
}

/** Alarms as they stand, by `kind subject`, and the notes. */
export function fakeAlarms() {
  const standing = new Map<string, string>();
  const notes: string[] = [];
  const sink: AlarmSink = {
    raise: (kind, subject, message) => void standing.set(`${kind} ${subject}`, message),
    clear: (kind, subject) => void standing.delete(`${kind} ${subject}`),
    note: (kind, _subject, message) => void notes.push(`${kind}: ${message}`),
  };
  return { ...sink, standing, notes };
}

/** Its time moves only when a test moves it, but every sleep is over at once: loops keep turning meanwhile. */
export class HeldClock extends SimulatedClock {
  override sleep() {
    return new Promise<void>((resolve) => setTimeout(resolve, 5));
  }
}

/** Runs a loop until its `await using` ends. */
export function running(loop: (signal: AbortSignal) => Promise<void>) {
  const stop = new AbortController();
  const done = loop(stop.signal);
  return {
    async [Symbol.asyncDispose]() {
      stop.abort();
      await done;
    },
  };
}
