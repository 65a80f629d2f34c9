// The recorder's parts on a bench, fed faster than real time.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { EncoderLibrary } from "../../../src/audio/codecs/encoder.ts";
import type { ChannelSpec, StoredFormat, Tuning } from "../../../src/record/spec.ts";
import { Track } from "../../../src/record/track.ts";
import { Writer } from "../../../src/record/writing/writer.ts";
import { SimulatedClock } from "../../support/simulated_clock.ts";
import { runOk, until } from "../../support/tools.ts";

export { stereo } from "./stereo.ts";

/** Numbers from 0 up to 1 that are the same at every run. */
export function seededRandom(seed: number) {
  let state = seed >>> 0;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** A WAV channel of the tone, with files of 5 s, unless told otherwise. */
export function specFor(
  folders: string[],
  format: Partial<StoredFormat> = {},
  tuning: Partial<Tuning> = {},
): ChannelSpec {
  return {
    id: "ch1",
    source: { tone: true },
    baseDir: ".",
    folders,
    format: { encoder: "pcm", sampleRate: 48000, channels: 2, bitrate: 128, quality: 5, ...format },
    tuning: {
      calendar: { timeZone: "UTC", dayStartMs: 0 },
      fileLengthMs: 5000,
      bufferMs: 30_000,
      sourceTimeoutMs: 10_000,
      take: "both",
      gainDb: 0,
      cardInputCount: 2,
      ...tuning,
    },
  };
}

/** A track that writes to real folders, on a simulated clock. */
export function rig(spec: ChannelSpec, library?: EncoderLibrary) {
  const clock = new SimulatedClock("2026-01-01T00:00:00Z");
  const warnings: string[] = [];
  const writer = new Writer(spec, clock, (message) => warnings.push(message));
  let frameCount = 0;
  const track = new Track(() => spec, library, clock, (block) => {
    frameCount += block.endFrame - block.firstFrame;
    writer.add(block);
  });
  return {
    clock,
    writer,
    track,
    warnings,
    /** Hands over samples in blocks of a quarter of a second. */
    play(samples: Int16Array, sampleRate = spec.format.sampleRate) {
      for (let at = 0; at < samples.length; at += sampleRate / 2) {
        track.write({ samples: samples.subarray(at, at + sampleRate / 2), sampleRate }, 1);
        track.flush();
      }
    },
    pass(ms: number) {
      clock.advance(ms);
      writer.tick();
    },
    written: () =>
      until("the audio to be written", () => {
        const { framesWritten, framesLost, bufferedMs } = writer.status;
        return bufferedMs === 0 && framesWritten + framesLost >= frameCount;
      }),
    async close() {
      track.close();
      await writer.close();
    },
  };
}

/** The names of the recordings in a folder, in order. */
export function recordingsIn(folder: string) {
  return existsSync(folder) ? readdirSync(folder).filter((name) => !name.startsWith(".")).sort() : [];
}

/** The recordings that `sha256sum -c` passes. It throws if one fails. */
export async function checkedBySha256sum(folder: string) {
  const lists = readdirSync(join(folder, ".aircheck/checksums")).filter((name) => name.endsWith(".sha256"));
  const { stdout } = await runOk("sha256sum", ["-c", ...lists.map((name) => `.aircheck/checksums/${name}`)], {
    cwd: folder,
  });
  return [...stdout.matchAll(/^(\d.*): OK$/gm)].map(([, name]) => name).sort();
}

/** Alarms that are only kept, as `kind subject`. */
export function alarmBoard() {
  const standing = new Map<string, string>();
  const raised: string[] = [];
  return {
    standing,
    raised,
    raise(kind: string, subject: string, message: string) {
      if (!standing.has(`${kind} ${subject}`)) raised.push(`${kind} ${subject}`);
      standing.set(`${kind} ${subject}`, message);
    },
    clear: (kind: string, subject: string) => void standing.delete(`${kind} ${subject}`),
    note() {},
  };
}
