// Just enough of Ogg (RFC 3533) and Ogg Opus (RFC 7845) to send a chained stream as Liquidsoap does.
import { Buffer } from "node:buffer";

const FIRST_PAGE = 2;
const LAST_PAGE = 4;
const SAMPLES_A_PACKET = 2880;
/** Version 1, mono, no pre-skip, made at 48 kHz. */
const OPUS_HEAD = Buffer.from("OpusHead\x01\x01\0\0\x80\xbb\0\0\0\0\0", "latin1");
const OPUS_TAGS = Buffer.from("OpusTags\0\0\0\0\0\0\0\0", "latin1");

/** The packets of an Ogg file. */
export function oggPackets(bytes: Uint8Array) {
  const packets: Uint8Array[] = [];
  let parts: Uint8Array[] = [];
  for (let at = 0; at < bytes.length;) {
    const lengths = bytes.subarray(at + 27, at + 27 + bytes[at + 26]);
    at += 27 + lengths.length;
    for (const length of lengths) {
      parts.push(bytes.subarray(at, at += length));
      if (length === 255) continue;
      packets.push(Buffer.concat(parts));
      parts = [];
    }
  }
  return packets;
}

function checksum(bytes: Uint8Array) {
  let sum = 0;
  for (const byte of bytes) {
    sum ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) sum = sum << 1 ^ (sum < 0 ? 0x04c11db7 : 0);
  }
  return sum;
}

/** Wraps one listener's 60 ms Opus packets in pages. */
export class OggChain {
  #serial = 1;
  #pages = 0;
  #samples = 0;

  /** The packet's page, after the headers if it opens a track. */
  wrap(packet: Uint8Array) {
    const headers = this.#pages === 0 ? [this.#page(OPUS_HEAD, FIRST_PAGE), this.#page(OPUS_TAGS)] : [];
    this.#samples += SAMPLES_A_PACKET;
    return Buffer.concat([...headers, this.#page(packet)]);
  }

  /** A last page that holds one empty packet. */
  endTrack() {
    if (this.#pages === 0) return new Uint8Array();
    const page = this.#page(new Uint8Array(), LAST_PAGE);
    this.#serial++;
    this.#pages = this.#samples = 0;
    return page;
  }

  #page(packet: Uint8Array, flags = 0) {
    const lengths = [...Array(Math.floor(packet.length / 255)).fill(255), packet.length % 255];
    const page = Buffer.concat([Buffer.alloc(26), Buffer.from([lengths.length, ...lengths]), packet]);
    page.write("OggS");
    page[5] = flags;
    page.writeBigUInt64LE(BigInt(this.#samples), 6);
    page.writeUInt32LE(this.#serial, 14);
    page.writeUInt32LE(this.#pages++, 18);
    page.writeInt32LE(checksum(page), 22);
    return page;
  }
}
