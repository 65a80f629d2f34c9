// Streams as an encoder sends them, bit reservoir and all, and a channel that copies them.
import { Buffer } from "node:buffer";
import { mainDataOffset } from "../../../src/audio/mpeg/frame.ts";
import { headerOf } from "../../../src/audio/mpeg/splice.ts";
import { FrameChunker } from "../../../src/record/copy/frame_chunks.ts";
import type { Chunk } from "../../../src/record/sources/source.ts";
import { ffmpeg, signal, splitFrames } from "../../support/audio.ts";
import { recordingsIn, rig, specFor } from "./rig.ts";

/** ffmpeg's options for bare MP3 frames. */
export const BARE_MP3 = ["-f", "mp3", "-write_xing", "0", "-id3v2_version", "0"];

/** Frames of the test signal. The default is MP3 at 128 kbit/s. */
export async function streamFrames(seconds: number, sampleRate = 44100, options = BARE_MP3) {
  return splitFrames((await ffmpeg([...signal(seconds, sampleRate), ...options, "-"])).bytes);
}

/** The chunks of one connection, with `size` frames in each. */
export function chunksOf(frames: Uint8Array[], size = 24): Chunk[] {
  const chunker = new FrameChunker();
  const chunks = frames.flatMap((bytes, at) =>
    chunker.add({ kind: "mpeg", bytes, isFirst: at === 0, endsArrival: at % size === size - 1 })
  );
  return [...chunks, ...chunker.end()];
}

/** What tells a frame from the others of its stream, and is left alone by a splice. */
export function keyOf(frame: Uint8Array) {
  const header = headerOf(frame);
  return frame.subarray(0, header.codec === "mp3" ? mainDataOffset(header) : 100).toHex();
}

/** A channel that copies into `folder`, with files of 5 s. */
export function copyRig(folder: string, library?: Parameters<typeof rig>[1]) {
  const bench = rig(specFor([folder], { encoder: "libmp3lame", isCopy: true }), library);
  return {
    ...bench,
    send(chunks: Chunk[], stretch = 1) {
      for (const chunk of chunks) {
        bench.track.write(chunk, stretch);
        bench.track.flush();
      }
    },
  };
}

/** The frames of all of a folder's recordings, without their tags. */
export function storedFrames(folder: string) {
  return recordingsIn(folder).flatMap((name) => {
    const bytes = Deno.readFileSync(`${folder}/${name}`);
    return splitFrames(bytes.subarray(10 + bytes[8] * 128 + bytes[9]));
  });
}

/** Saves frames as one file, and gives its path. */
export function saveFrames(path: string, frames: Uint8Array[]) {
  Deno.writeFileSync(path, Buffer.concat(frames));
  return path;
}
