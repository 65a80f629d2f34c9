// The MPEG audio frame header, ISO/IEC 11172-3 §2.4.1.3 and 13818-3. Layer I and free format are not read.

/** What frames must share to follow each other in one stream. */
export interface MpegFormat {
  readonly codec: "mp3" | "mp2";
  readonly sampleRate: number;
  readonly channels: number;
  /** In kbit/s. Where it varies, the nearest legal one to the mean. */
  readonly bitrate: number;
}

/** One frame's header. */
export interface FrameHeader extends MpegFormat {
  readonly byteLength: number;
  readonly hasCrc: boolean;
}

/** How many samples late a Layer III decoder's output is. */
export const DECODER_DELAY = 529;

/** The longest frame there is: Layer II, 160 kbit/s at 8 kHz, padded. */
export const MAX_FRAME_BYTES = 2881;

/** Indexed by the header's version bits (MPEG-2.5, reserved, MPEG-2, MPEG-1), then its rate bits. */
const SAMPLE_RATES = [[11025, 12000, 8000], [], [22050, 24000, 16000], [44100, 48000, 32000]];
const MPEG1_MP3_BITRATES = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG1_MP2_BITRATES = [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384];
const MPEG2_BITRATES = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];

/** Every sample rate that MPEG audio has. */
export const MPEG_SAMPLE_RATES: readonly number[] = SAMPLE_RATES.flat().sort((a, b) => a - b);

type Family = Pick<MpegFormat, "codec" | "sampleRate">;

function isMpeg1(format: Family): boolean {
  return format.sampleRate >= 32000;
}

/** The legal bitrates, rising. */
export function bitratesOf(format: Family): readonly number[] {
  return !isMpeg1(format) ? MPEG2_BITRATES : format.codec === "mp3" ? MPEG1_MP3_BITRATES : MPEG1_MP2_BITRATES;
}

/** The legal bitrate nearest to `bitrate`. */
export function nearestBitrate(format: Family, bitrate: number): number {
  return bitratesOf(format).reduce((a, b) => Math.abs(b - bitrate) < Math.abs(a - bitrate) ? b : a);
}

/** Samples per channel in one frame. */
export function samplesPerFrame(format: Family): number {
  return format.codec === "mp3" && !isMpeg1(format) ? 576 : 1152;
}

/** The bytes in the first `frameCount` frames of a constant-bitrate stream that pads as late as it may. */
export function bytesOfFrames(format: MpegFormat, frameCount: number): number {
  return Math.floor(frameCount * samplesPerFrame(format) * format.bitrate * 125 / format.sampleRate);
}

/** How long one frame plays. */
export function frameMs(format: Family): number {
  return samplesPerFrame(format) * 1000 / format.sampleRate;
}

/** The mean length of frames with this one's header, with their padding. */
export function meanFrameBytes(frame: Uint8Array): number {
  const header = readFrameHeader(frame, 0)!;
  return samplesPerFrame(header) * header.bitrate * 125 / header.sampleRate;
}

/** Padding repeats after this many frames at 44.1 kHz and its halves; other rates need none. */
export const PADDING_PERIOD = 49;

const headers = new Map<number, FrameHeader>();

/** The header at `offset`, or undefined if the bytes there are not one. */
export function readFrameHeader(bytes: Uint8Array, offset: number): FrameHeader | undefined {
  if (offset + 4 > bytes.length || bytes[offset] !== 0xff || bytes[offset + 1] < 0xe0) return undefined;
  // A scan meets the same few headers 150,000 times an hour.
  const key = (bytes[offset + 1] << 16) | (bytes[offset + 2] << 8) | (bytes[offset + 3] & 0xc0);
  let header = headers.get(key);
  if (!header && (header = decodeHeader(key))) headers.set(key, header);
  return header;
}

function decodeHeader(bits: number): FrameHeader | undefined {
  const codec = ([undefined, "mp3", "mp2"] as const)[(bits >> 17) & 3];
  const sampleRate = SAMPLE_RATES[(bits >> 19) & 3][(bits >> 10) & 3];
  if (!codec || !sampleRate) return undefined;
  const bitrate = bitratesOf({ codec, sampleRate })[((bits >> 12) & 15) - 1];
  if (!bitrate) return undefined;
  const format = { codec, sampleRate, bitrate, channels: (bits & 0xc0) === 0xc0 ? 1 : 2 };
  return { ...format, byteLength: bytesOfFrames(format, 1) + ((bits >> 9) & 1), hasCrc: !(bits & 0x10000) };
}

/** A frame with a header and otherwise all zeros, which decodes as silence. */
export function silentFrame(format: MpegFormat, padded: boolean = false): Uint8Array {
  const version = SAMPLE_RATES.findIndex((rates) => rates.includes(format.sampleRate));
  const frame = new Uint8Array(bytesOfFrames(format, 1) + Number(padded));
  frame[0] = 0xff;
  frame[1] = 0xe1 | (version << 3) | (format.codec === "mp3" ? 2 : 4);
  frame[2] = ((bitratesOf(format).indexOf(format.bitrate) + 1) << 4) |
    (SAMPLE_RATES[version].indexOf(format.sampleRate) << 2) | (Number(padded) << 1);
  frame[3] = format.channels === 1 ? 0xc0 : 0x40;
  return frame;
}

/** Where a Layer III frame's side information ends and its main data area begins. */
export function mainDataOffset(header: MpegFormat & { readonly hasCrc?: boolean }): number {
  const mono = header.channels === 1;
  return 4 + (header.hasCrc ? 2 : 0) + (isMpeg1(header) ? (mono ? 17 : 32) : (mono ? 9 : 17));
}

/** How many bytes a frame borrows from those before it: its `main_data_begin`. Layer II borrows none. */
export function borrowedBytes(frame: Uint8Array, header: FrameHeader): number {
  if (header.codec !== "mp3") return 0;
  const at = header.hasCrc ? 6 : 4;
  return isMpeg1(header) ? (frame[at] << 1) | (frame[at + 1] >> 7) : frame[at];
}

/** Sets `main_data_begin` in a frame made by `silentFrame`. */
export function setBorrowedBytes(frame: Uint8Array, format: MpegFormat, count: number): void {
  frame.set(isMpeg1(format) ? [count >> 1, (count & 1) << 7] : [count], 4);
}

/** Whether frames of these formats decode at one rate with one decoder. */
export function sameFamily(a: Family, b: Family): boolean {
  return a.codec === b.codec && a.sampleRate === b.sampleRate;
}
