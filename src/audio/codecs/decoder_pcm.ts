// The samples of every kind of WAV file, as floats.
import { viewOf } from "../bytes.ts";
import { mixInto } from "../dsp/mix.ts";
import { freeArrays, type Planes, silentPlanes } from "../dsp/planes.ts";
import type { PcmFormat } from "../layout.ts";

/** Floats may pass full scale, but one far past it is damage, and would deafen the filters that follow. */
const MAX_FLOAT = 1000;

/** ITU-T G.711, table 1. */
function aLaw(byte: number): number {
  const code = byte ^ 0x55;
  const [segment, step] = [(code >> 4) & 7, code & 15];
  const size = segment === 0 ? step * 16 + 8 : (step * 16 + 264) << (segment - 1);
  return (code & 0x80 ? size : -size) / 32768;
}

/** ITU-T G.711, table 2. */
function muLaw(byte: number): number {
  const code = ~byte;
  const size = (((code & 15) * 8 + 132) << ((code >> 4) & 7)) - 132;
  return (code & 0x80 ? -size : size) / 32768;
}

function sane(value: number): number {
  return Math.abs(value) <= MAX_FLOAT ? value : 0;
}

function sampleReader(bytes: Uint8Array, format: PcmFormat): (offset: number) => number {
  const view = viewOf(bytes);
  const { encoding, bytesPerSample, lowBits = 32 } = format;
  if (encoding === "alaw") return (at) => aLaw(bytes[at]);
  if (encoding === "mulaw") return (at) => muLaw(bytes[at]);
  if (encoding === "float") {
    return bytesPerSample === 4
      ? (at) => sane(view.getFloat32(at, true))
      : (at) => sane(view.getFloat64(at, true));
  }
  if (bytesPerSample === 1) return (at) => (bytes[at] - 128) / 128;
  if (bytesPerSample === 2) return (at) => view.getInt16(at, true) / 32768;
  if (bytesPerSample === 3) return (at) => (view.getInt16(at + 1, true) * 256 + bytes[at]) / 2 ** 23;
  return (at) => (view.getInt32(at, true) << (32 - lowBits)) / 2 ** 31;
}

/** Fills the silent `target`, of one or two channels, from as many stored samples. */
export function decodePcm(bytes: Uint8Array, format: PcmFormat, target: Planes): void {
  const { channels, bytesPerSample } = format;
  const read = sampleReader(bytes, format);
  const planes = channels === target.length
    ? target
    : silentPlanes(channels, { from: 0, to: target[0].length });
  for (const [channel, plane] of planes.entries()) {
    for (let i = 0; i < plane.length; i++) plane[i] = read((i * channels + channel) * bytesPerSample);
  }
  if (planes === target) return;
  mixInto(planes, target);
  freeArrays(planes);
}
