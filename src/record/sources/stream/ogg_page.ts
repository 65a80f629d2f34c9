// Ogg pages, as in RFC 3533, section 6.
import { concatBytes, hasText, viewOf } from "../../../audio/bytes.ts";

const FLAGS_AT = 5;
const GRANULE_AT = 6;
const CHECKSUM_AT = 22;
const HEADER_BYTES = 27;
const CONTINUED = 1;
const BEGINS_STREAM = 2;
const OPUS_PRE_SKIP_AT = 10;
const OPUS_DELAY_SAMPLES = 312;

const CRC_TABLE = new Int32Array(256).map((_, byte) => {
  let value = byte << 24;
  for (let bit = 0; bit < 8; bit++) value = (value << 1) ^ (value < 0 ? 0x04c11db7 : 0);
  return value;
});

function checksumOf(page: Uint8Array): number {
  let value = 0;
  for (let at = 0; at < page.length; at++) {
    const byte = at >= CHECKSUM_AT && at < CHECKSUM_AT + 4 ? 0 : page[at];
    value = (value << 8) ^ CRC_TABLE[(value >>> 24) ^ byte];
  }
  return value;
}

function sealed(page: Uint8Array): Uint8Array {
  viewOf(page).setInt32(CHECKSUM_AT, checksumOf(page), true);
  return page;
}

function lacingOf(page: Uint8Array): Uint8Array {
  return page.subarray(HEADER_BYTES, HEADER_BYTES + page[HEADER_BYTES - 1]);
}

/** The length of the page at `offset`: undefined if there is no sound one, infinite if it has not all come. */
export function oggPageLength(bytes: Uint8Array, offset: number): number | undefined {
  if (!hasText(bytes, offset, "OggS\0")) return undefined;
  const rest = bytes.subarray(offset);
  if (rest.length < HEADER_BYTES) return Infinity;
  const length = lacingOf(rest).reduce((sum, size) => sum + size, HEADER_BYTES + rest[HEADER_BYTES - 1]);
  if (length > rest.length) return Infinity;
  const page = rest.subarray(0, length);
  return checksumOf(page) === viewOf(page).getInt32(CHECKSUM_AT, true) ? length : undefined;
}

/** Whether a page is the first of its logical stream. */
export function beginsOggStream(page: Uint8Array): boolean {
  return (page[FLAGS_AT] & BEGINS_STREAM) !== 0;
}

/** Whether a page ends no audio packet, as those with a codec's headers do not. */
export function isOggHeader(page: Uint8Array): boolean {
  return viewOf(page).getBigInt64(GRANULE_AT, true) <= 0n;
}

/** A page without its empty packets. Liquidsoap ends each Opus track with one, and ffmpeg gives up at it. */
function withoutEmptyPackets(page: Uint8Array): Uint8Array {
  const lacing = lacingOf(page);
  // A zero also ends a packet whose length is a multiple of 255.
  const kept = lacing.filter((size, index) =>
    size > 0 || (index > 0 ? lacing[index - 1] === 255 : (page[FLAGS_AT] & CONTINUED) !== 0)
  );
  if (kept.length === lacing.length) return page;
  const mended = concatBytes([
    page.subarray(0, HEADER_BYTES),
    kept,
    page.subarray(HEADER_BYTES + lacing.length),
  ]);
  mended[HEADER_BYTES - 1] = kept.length;
  return sealed(mended);
}

/**
 * An Opus header (RFC 7845, section 5.1) that drops no more than the encoder's delay. Liquidsoap asks for 80 ms to be
 * dropped at each track, and those are programme.
 */
function withShortPreSkip(page: Uint8Array): Uint8Array {
  const headAt = HEADER_BYTES + lacingOf(page).length;
  const at = headAt + OPUS_PRE_SKIP_AT;
  if (!beginsOggStream(page) || !hasText(page, headAt, "OpusHead") || at + 2 > page.length) return page;
  const mended = page.slice();
  viewOf(mended).setUint16(at, Math.min(OPUS_DELAY_SAMPLES, viewOf(page).getUint16(at, true)), true);
  return sealed(mended);
}

/** A page of a live stream as a decoder should get it. */
export function mendOggPage(page: Uint8Array): Uint8Array {
  return withShortPreSkip(withoutEmptyPackets(page));
}
