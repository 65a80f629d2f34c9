import assert from "node:assert/strict";
import { concatBytes } from "../../src/audio/bytes.ts";
import { sampleAt } from "../../src/audio/grid.ts";
import { frameMs, samplesPerFrame } from "../../src/audio/mpeg/frame.ts";
import { markTag } from "../../src/audio/mpeg/id3.ts";
import { headerOf } from "../../src/audio/mpeg/splice.ts";
import { findSpots } from "../../src/spots/search.ts";
import { NOON, scratchChannel } from "../support/archive.ts";
import { splitFrames } from "../support/audio.ts";
import { testWith } from "../support/tools.ts";
import { chain, GARAGE, part, save, speech, spotOf } from "./sounds.ts";

type Archive = Awaited<ReturnType<typeof scratchChannel>>;

/** The spot airs from 2 s to 8 s. */
const AUDIO = chain(speech(9, 2), GARAGE, speech(10, 2));
const MP3 = "-ar 16000 -b:a 32k -write_xing 0 -id3v2_version 0 -f mp3";
const MP2 = "-ar 16000 -ac 2 -b:a 64k -f mp2";

async function encode(archive: Archive, samples: Float32Array, options: string) {
  const path = await save(archive.at(crypto.randomUUID()), samples, options.split(" "));
  return splitFrames(await Deno.readFile(path));
}

/** Stores each list of frames in a file, one straight after another, as a channel that copies does. */
async function writeCopied(archive: Archive, seconds: number, ...files: Uint8Array[][]) {
  let atMs = seconds * 1000;
  for (const frames of files) {
    const header = headerOf(frames[0]);
    const [{ sampleRate }, size] = [header, samplesPerFrame(header)];
    const startSample = Math.round(sampleAt(NOON + atMs, sampleRate) / size) * size;
    const mark = markTag({ channel: "ch1", startSample, sampleRate, copied: "varying" });
    const named = archive.named(Math.floor(startSample / sampleRate - NOON / 1000), header.codec);
    await Deno.writeFile(named, concatBytes([mark, ...frames]));
    atMs += frames.length * frameMs(header);
  }
}

/** Each airing's start, to the second, and its verdict. */
async function airingsIn({ channel }: Archive) {
  channel.catalog.invalidate();
  const { airings } = await findSpots(channel, [spotOf("garage", GARAGE)], {
    fromMs: NOON,
    toMs: NOON + 90_000,
  });
  return airings.map(({ fromMs, verdict }) => [Math.round((fromMs - NOON) / 1000), verdict]);
}

testWith(
  ["ffmpeg"],
  "an airing across a change of format is complete, between files or inside one",
  async () => {
    using archive = await scratchChannel();
    // Each encoder adds its delay and padding, so the audio moves at the change.
    const [before, after] = await Promise.all([
      encode(archive, part(AUDIO, 0, 5), "-ar 24000 -ac 2 -b:a 64k -f mp2"),
      encode(archive, part(AUDIO, 5), MP3),
    ]);
    await writeCopied(archive, 10, before, after);
    await Deno.writeFile(archive.named(30), concatBytes([...before, ...after]));
    assert.deepEqual(await airingsIn(archive), [[12, "complete"], [32, "complete"]]);
  },
);

testWith(
  ["ffmpeg"],
  "a frame that a copying recorder left out or repeated does not change a verdict",
  async () => {
    using archive = await scratchChannel();
    const frames = await encode(archive, AUDIO, MP2);
    await writeCopied(archive, 10, frames.toSpliced(60, 1));
    await writeCopied(archive, 30, frames.toSpliced(87, 0, frames[87]));
    // The spot's last 2 s are replaced.
    await writeCopied(archive, 50, [...frames.toSpliced(53, 1).slice(0, 83), ...frames.slice(0, 27)]);
    assert.deepEqual(await airingsIn(archive), [[12, "complete"], [32, "complete"], [52, "cut-short"]]);
  },
);
