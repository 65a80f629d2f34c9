// The time code, encoded beforehand by ffmpeg and cut into packets, so that playing it out costs almost nothing.
import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import type { Span } from "../../src/time/span.ts";
import { run, scratch } from "../support/tools.ts";
import { oggPackets } from "./ogg.ts";
import { CHORD_MS, CODE_RATE, speak } from "./time_code.ts";

/** The least audio that a source can send. */
export interface Packet extends Span {
  readonly voice: number;
  readonly bytes: Uint8Array;
}

/** Gives the packet that holds a moment, or nothing outside the tape. */
export type Tape = (ms: number) => Packet | undefined;

function splitBy(bytes: Uint8Array, lengthAt: (at: number) => number) {
  const parts = [];
  for (let at = 0; at < bytes.length; at += parts.at(-1)!.length) {
    parts.push(bytes.subarray(at, at + lengthAt(at)));
  }
  return parts;
}

/** One part for each start of a PES packet, with the tables that came before it. */
function splitTransportStream(bytes: Uint8Array) {
  const isAudio = (at: number) => (bytes[at + 1] & 0x1f) === 1;
  return splitBy(bytes, (from) => {
    let at = from;
    while (at < bytes.length && !isAudio(at)) at += 188;
    do at += 188; while (at < bytes.length && bytes[at + 1] === 1);
    return at - from;
  });
}

const mp3 = (rate: number, reservoir: 0 | 1) => ({
  args:
    `-ar ${rate} -c:a libmp3lame -compression_level 9 -reservoir ${reservoir} -write_xing 0 -id3v2_version 0 -f mp3`,
  packetMs: 1_152_000 / rate,
  split: (bytes: Uint8Array) =>
    splitBy(bytes, (at) => Math.floor(144 * 48_000 / rate) + (bytes[at + 2] >> 1 & 1)),
});
const AAC = "-ar 32000 -c:a aac -aac_coder fast";

const CODECS = {
  "mp3": mp3(32_000, 0),
  "mp3-44k": mp3(44_100, 1),
  "aac": {
    args: `${AAC} -f adts`,
    packetMs: 32,
    split: (bytes: Uint8Array) =>
      splitBy(bytes, (at) => (bytes[at + 3] & 3) << 11 | bytes[at + 4] << 3 | bytes[at + 5] >> 5),
  },
  "ts": {
    args: `${AAC} -pes_payload_size 0 -muxdelay 0 -f mpegts`,
    packetMs: 32,
    split: splitTransportStream,
  },
  "opus": {
    args: "-c:a libopus -compression_level 0 -frame_duration 60 -f ogg",
    packetMs: 60,
    split: (bytes: Uint8Array) => oggPackets(bytes).slice(2),
  },
};

/** How a tape is encoded. `pcm` is s16le stereo at 32 kHz, and the rest are mono at 48 kbit/s. */
export type Codec = keyof typeof CODECS | "pcm";

/** Has ffmpeg convert some bytes. It uses files, since on a busy machine each turn at a pipe is a long wait. */
export async function convert(inputArgs: string, input: Uint8Array, outputArgs: string) {
  using dir = scratch();
  await Deno.writeFile(dir.at("in"), input);
  const args = `-v error ${inputArgs} -i in ${outputArgs} out`;
  await run("ffmpeg", args.split(" "), { cwd: dir.path });
  return existsSync(dir.at("out")) ? await Deno.readFile(dir.at("out")) : new Uint8Array();
}

/** Audio at CODE_RATE, encoded. */
export function encode(codec: keyof typeof CODECS, samples: Int16Array) {
  return convert(
    `-f s16le -ar ${CODE_RATE} -ac 1`,
    new Uint8Array(samples.buffer),
    `-b:a 48k ${CODECS[codec].args}`,
  );
}

function pcmTape(voice: number): Tape {
  const packetMs = CHORD_MS / 2;
  return (ms) => {
    const fromMs = Math.floor(ms / packetMs) * packetMs;
    return {
      voice,
      fromMs,
      toMs: fromMs + packetMs,
      get bytes() {
        const chordMs = fromMs - fromMs % CHORD_MS;
        const chord = speak(voice, chordMs, chordMs + CHORD_MS, 32_000);
        const mono = chord.subarray((fromMs - chordMs) * 32);
        return new Uint8Array(new Int16Array(packetMs * 64).map((_, i) => mono[i >> 1]).buffer);
      },
    };
  };
}

/** A tape of one voice that covers the span. */
export async function makeTape(codec: Codec, voice: number, span: Span): Promise<Tape> {
  if (codec === "pcm") return pcmTape(voice);
  const fromMs = Math.floor(span.fromMs / CHORD_MS) * CHORD_MS;
  const { packetMs, split } = CODECS[codec];
  const parts = split(await encode(codec, speak(voice, fromMs, Math.ceil(span.toMs / CHORD_MS) * CHORD_MS)));
  if (Math.abs(parts.length * packetMs - (span.toMs - fromMs)) > 500) {
    throw new Error(`ffmpeg made ${parts.length} packets of ${codec} from ${span.toMs - fromMs} ms`);
  }
  return (ms) => {
    const index = Math.floor((ms - fromMs) / packetMs + 1e-6);
    const startMs = fromMs + index * packetMs;
    return parts[index] && { voice, fromMs: startMs, toMs: startMs + packetMs, bytes: parts[index] };
  };
}

/** The bytes of the packets that start within a span. */
export function bytesOf(tape: Tape, { fromMs, toMs }: Span) {
  const parts = [];
  for (let packet = tape(fromMs); packet && packet.fromMs < toMs; packet = tape(packet.toMs)) {
    if (packet.fromMs >= fromMs) parts.push(packet.bytes);
  }
  return Buffer.concat(parts);
}
