// Test signals, and other people's encoders and decoders to judge ours by.
import { dirname } from "node:path";
import { concatBytes } from "../../src/audio/bytes.ts";
import { frameAtOrAfter, GRID_FRAME_SAMPLES } from "../../src/audio/grid.ts";
import { markTag } from "../../src/audio/mpeg/id3.ts";
import { readFrameHeader } from "../../src/audio/mpeg/frame.ts";
import { runOk } from "./tools.ts";

/** An ffmpeg source in which no two moments are alike: a sweep over seeded noise, different left and right. */
export function signal(seconds: number, sampleRate = 48000) {
  const side = (hz: number) => `0.3*sin(2*PI*t*(${hz}+7*t))+0.1*sin(3*t)*(random(0)-0.5)`;
  return ["-f", "lavfi", "-i", `aevalsrc=${side(300)}|${side(500)}:s=${sampleRate}:d=${seconds}`];
}

/** Runs ffmpeg quietly. */
export function ffmpeg(args: string[], input?: Uint8Array) {
  return runOk("ffmpeg", ["-v", "error", "-y", ...input ? [] : ["-nostdin"], ...args], { input });
}

/** Writes a file as another program would: `signal` through ffmpeg with the given output options. */
export async function writeForeign(
  path: string,
  seconds: number,
  options: string[] = [],
  sampleRate = 48000,
) {
  await Deno.mkdir(dirname(path), { recursive: true });
  await ffmpeg([...signal(seconds, sampleRate), ...options, path]);
}

/** Splits bare MPEG audio into its frames. */
export function splitFrames(bytes: Uint8Array) {
  const frames = [];
  for (let at = 0, header; (header = readFrameHeader(bytes, at)); at += header.byteLength) {
    frames.push(bytes.subarray(at, at + header.byteLength));
  }
  return frames;
}

/** Frames of `signal` as the recorder makes them: constant bitrate, reservoir off. */
export async function gridFrames(seconds: number, sampleRate = 48000, bitrate = 128) {
  const options = ["-b:a", `${bitrate}k`, "-reservoir", "0", "-write_xing", "0", "-id3v2_version", "0"];
  return splitFrames((await ffmpeg([...signal(seconds, sampleRate), ...options, "-f", "mp3", "-"])).bytes);
}

/** Writes `frames` as a recording of ours that starts with the first grid frame at or after `startMs`. */
export async function writeOwn(path: string, startMs: number, frames: Uint8Array[], channel = "ch1") {
  const { sampleRate } = readFrameHeader(frames[0], 0)!;
  const startSample = frameAtOrAfter(startMs, sampleRate) * GRID_FRAME_SAMPLES;
  await Deno.mkdir(dirname(path), { recursive: true });
  await Deno.writeFile(path, concatBytes([markTag({ channel, startSample, sampleRate }), ...frames]));
}

function samplesOf(bytes: Uint8Array) {
  return new Int16Array(bytes.slice().buffer);
}

/** A file or URL as interleaved 16-bit samples, by ffmpeg. */
export async function decodeWithFfmpeg(source: string, options: string[] = []) {
  return samplesOf((await ffmpeg(["-i", source, ...options, "-f", "s16le", "-"])).bytes);
}

/** A file or URL as interleaved 16-bit samples, by mpg123. */
export async function decodeWithMpg123(source: string, options: string[] = []) {
  return samplesOf((await runOk("mpg123", ["-q", "-s", ...options, source])).bytes);
}

/** What ffprobe makes of a file or URL. */
export async function probe(source: string) {
  const { stdout } = await runOk("ffprobe", [
    "-v",
    "error",
    "-of",
    "json",
    "-show_format",
    "-show_streams",
    source,
  ]);
  const { format, streams: [stream] } = JSON.parse(stdout);
  return { seconds: Number(format.duration), tags: format.tags ?? {}, stream };
}

/** The largest difference between two runs of samples, or Infinity if their lengths differ. */
export function worstDifference(a: ArrayLike<number>, b: ArrayLike<number>) {
  if (a.length !== b.length) return Infinity;
  let worst = 0;
  for (let i = 0; i < a.length; i++) worst = Math.max(worst, Math.abs(a[i] - b[i]));
  return worst;
}

/** The body of a URL that must answer with success. */
export async function fetchBytes(url: string, init?: RequestInit) {
  const response = await fetch(url, init);
  if (!response.ok) throw new Error(`${url} answered ${response.status}: ${await response.text()}`);
  return await response.bytes();
}
