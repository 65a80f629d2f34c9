// Broadcast Wave (EBU Tech 3285) and RF64 (EBU Tech 3306) headers.
import { concatBytes, utf8, viewOf } from "../bytes.ts";
import type { PcmFormat } from "../layout.ts";

/** What a WAV header says. */
export interface WavDescription {
  readonly sampleRate: number;
  readonly channels: number;
  /** How samples are stored, where that is not as 16-bit integers. */
  readonly samples?: Pick<PcmFormat, "encoding" | "bytesPerSample" | "lowBits">;
  /** Leave it out while a file is still being written: readers then go by the file's size. */
  readonly dataBytes?: number;
  /** Up to 256 bytes are kept. A recording holds its mark here. */
  readonly description: string;
  /** The local time of the first sample, as a wall time. */
  readonly originWallMs: number;
  /** Text for a LIST INFO chunk, by its four-letter ids such as `INAM`. */
  readonly info?: Readonly<Record<string, string>>;
}

const UNKNOWN_SIZE = 0xffffffff;
const FORMAT_TAGS: Record<PcmFormat["encoding"], number> = { int: 1, float: 3, alaw: 6, mulaw: 7 };

function blockBytes({ channels, samples }: WavDescription): number {
  return channels * (samples?.bytesPerSample ?? 2);
}

function chunk(id: string, body: Uint8Array, size: number = body.length): Uint8Array {
  const bytes = concatBytes([utf8(id), new Uint8Array(4), body, new Uint8Array(body.length % 2)]);
  viewOf(bytes).setUint32(4, size, true);
  return bytes;
}

function formatChunk(wav: WavDescription): Uint8Array {
  const { sampleRate, channels, samples } = wav;
  const body = new Uint8Array(16);
  const view = viewOf(body);
  view.setUint16(0, FORMAT_TAGS[samples?.encoding ?? "int"], true);
  view.setUint16(2, channels, true);
  view.setUint32(4, sampleRate, true);
  view.setUint32(8, sampleRate * blockBytes(wav), true);
  view.setUint16(12, blockBytes(wav), true);
  view.setUint16(14, samples?.lowBits ?? blockBytes(wav) / channels * 8, true);
  return chunk("fmt ", body);
}

function bextChunk({ description, originWallMs, sampleRate }: WavDescription): Uint8Array {
  const body = new Uint8Array(602);
  const origin = new Date(Math.floor(originWallMs)).toISOString();
  const sinceMidnightMs = originWallMs - Date.parse(origin.slice(0, 10));
  new TextEncoder().encodeInto(description, body.subarray(0, 256));
  body.set(utf8("aircheck"), 256);
  body.set(utf8(origin.slice(0, 10) + origin.slice(11, 19)), 320);
  viewOf(body).setBigUint64(338, BigInt(Math.round(sinceMidnightMs * sampleRate / 1000)), true);
  viewOf(body).setUint16(346, 1, true);
  return chunk("bext", body);
}

/** Everything before the samples. Its length does not depend on `dataBytes`, so it can be rewritten in place. */
export function wavHeader(wav: WavDescription): Uint8Array {
  const info = Object.entries(wav.info ?? {}).map(([id, text]) => chunk(id, utf8(`${text}\0`)));
  const list = info.length > 0 ? [chunk("LIST", concatBytes([utf8("INFO"), ...info]))] : [];
  const chunks = concatBytes([formatChunk(wav), bextChunk(wav), ...list]);
  const sizes = new Uint8Array(28);
  const dataBytes = wav.dataBytes ?? 0;
  const riffBytes = 4 + 8 + sizes.length + chunks.length + 8 + dataBytes;
  const isRf64 = riffBytes >= UNKNOWN_SIZE;
  if (isRf64) {
    [riffBytes, dataBytes, dataBytes / blockBytes(wav)]
      .forEach((size, index) => viewOf(sizes).setBigUint64(index * 8, BigInt(size), true));
  }
  const fits = !isRf64 && wav.dataBytes !== undefined;
  return concatBytes([
    chunk(isRf64 ? "RF64" : "RIFF", utf8("WAVE"), fits ? riffBytes : UNKNOWN_SIZE),
    chunk(isRf64 ? "ds64" : "JUNK", sizes),
    chunks,
    chunk("data", new Uint8Array(0), fits ? dataBytes : UNKNOWN_SIZE),
  ]);
}
