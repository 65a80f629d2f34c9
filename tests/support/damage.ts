// Recordings with rot or dead air in them.
import { join } from "node:path";
import { readFrameHeader, silentFrame } from "../../src/audio/mpeg/frame.ts";
import type { Channel } from "../../src/timeline/channel.ts";
import { NOON } from "./archive.ts";
import { decodeWithFfmpeg, writeOwn } from "./audio.ts";
import { clipOf, framesBetween, nameAt } from "./replicas.ts";
import { scratch } from "./tools.ts";

/** Zeroes bytes in the middle of a file as rot does, leaving its size and date. */
export async function zeroPart(path: string, length = 32 << 10) {
  const [bytes, { mtime }] = [await Deno.readFile(path), await Deno.stat(path)];
  await Deno.writeFile(path, bytes.fill(0, bytes.length >> 1, (bytes.length >> 1) + length));
  await Deno.utime(path, mtime!, mtime!);
}

/** Frames of silence in the format of `framesBetween`. */
export function silentFrames(count: number): Uint8Array[] {
  return Array(count).fill(silentFrame(readFrameHeader(Uint8Array.of(0xff, 0xfb, 0x94, 0x40), 0)!));
}

/** Writes one recording of the signal that is silent for a while. Times are seconds after noon. */
export async function recordWithDeadAir(folder: string, [from, to]: number[], [deadFrom, deadTo]: number[]) {
  await writeOwn(join(folder, nameAt(from)), NOON + from * 1000, [
    ...await framesBetween(from, deadFrom),
    ...silentFrames((await framesBetween(deadFrom, deadTo)).length),
    ...await framesBetween(deadTo, to),
  ]);
}

/** The seconds of a clip in whose middle ffmpeg hears nothing. */
export async function quietSeconds(channel: Channel, from: number, to: number) {
  using dir = scratch();
  await Deno.writeFile(dir.at("clip.mp3"), await clipOf(channel, from, to));
  const samples = await decodeWithFfmpeg(dir.at("clip.mp3"), ["-ac", "1", "-ar", "8000"]);
  return Array.from({ length: to - from }, (_, second) => from + second).filter((_, index) =>
    samples.subarray(index * 8000 + 2000, index * 8000 + 6000).every((sample) => Math.abs(sample) < 10)
  );
}
