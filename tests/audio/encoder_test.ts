import assert from "node:assert/strict";
import { concatBytes } from "../../src/audio/bytes.ts";
import { ENCODER_DELAY, loadEncoder } from "../../src/audio/codecs/encoder.ts";
import { borrowedBytes, readFrameHeader } from "../../src/audio/mpeg/frame.ts";
import { ffmpeg, splitFrames } from "../support/audio.ts";
import { testWith } from "../support/tools.ts";

const FORMATS = [
  { sampleRate: 48000, channels: 2, bitrate: 128 },
  { sampleRate: 48000, channels: 2, bitrate: 32 },
  { sampleRate: 44100, channels: 1, bitrate: 320 },
  { sampleRate: 32000, channels: 2, bitrate: 320 },
  { sampleRate: 22050, channels: 2, bitrate: 64 },
  { sampleRate: 8000, channels: 1, bitrate: 64 },
];

for (const kind of ["libmp3lame", "ffmpeg", "lamejs"] as const) {
  testWith(
    ["ffmpeg"],
    `${kind} gives whole, independent frames at the rate, delay and level asked for`,
    async () => {
      const library = await loadEncoder(kind);
      for (const format of FORMATS) {
        const { sampleRate, channels } = format;
        const input = Int16Array.from({ length: sampleRate * channels }, (_, i) => {
          const t = Math.floor(i / channels) / sampleRate;
          return 12000 * Math.sin(2 * Math.PI * t * (300 + 200 * (i % channels) + 300 * t));
        });
        using encoder = library.open(format);
        const cuts = [0, 1, 700, 5000, sampleRate];
        const parts = cuts.slice(1).map((end, i) =>
          encoder.encode(input.subarray(cuts[i] * channels, end * channels))
        );
        parts.push(encoder.flush());
        for (const part of parts) assert.deepEqual(concatBytes(splitFrames(part)), part);
        for (const frame of parts.flatMap(splitFrames)) {
          const header = readFrameHeader(frame, 0)!;
          assert.deepEqual([header.sampleRate, header.channels, header.bitrate], Object.values(format));
          assert.equal(borrowedBytes(frame, header), 0);
        }
        const { bytes } = await ffmpeg(["-f", "mp3", "-i", "-", "-f", "s16le", "-"], concatBytes(parts));
        const output = new Int16Array(bytes.slice().buffer).subarray(ENCODER_DELAY * channels);
        assert.ok(output.length >= input.length);
        const energy = input.reduce((sum, value) => sum + value ** 2, 0);
        const error = input.reduce((sum, value, i) => sum + (value - output[i]) ** 2, 0);
        const gain = input.reduce((sum, value, i) => sum + value * output[i], 0) / energy;
        // Left alone, LAME turns the level down by 5%.
        assert.ok(Math.abs(gain - 1) < 0.02, `${JSON.stringify(format)}: gain ${gain}`);
        // One sample of delay would be past the lower limit. lamejs has no joint stereo, and is coarse at 32 kbit/s.
        const limit = kind === "lamejs" && format.bitrate === 32 ? 0.15 : 0.035;
        assert.ok(
          Math.sqrt(error / energy) < limit,
          `${JSON.stringify(format)}: ${Math.sqrt(error / energy)}`,
        );
      }
    },
  );
}

Deno.test("a format that MP3 lacks is refused with what would be right", async () => {
  const library = await loadEncoder();
  assert.throws(() => library.open({ sampleRate: 96000, channels: 2, bitrate: 128 }), /96000 Hz/);
  assert.throws(() => library.open({ sampleRate: 24000, channels: 2, bitrate: 320 }), /144, 160 kbit/);
});
