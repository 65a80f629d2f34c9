// Writing ID3v2.3, the version that Windows and every player read.
import { concatBytes, utf8, viewOf } from "../bytes.ts";
import { formatMark, type Mark } from "../mark.ts";

/** One frame of a tag, with its body as given. */
export function id3Frame(id: string, body: Uint8Array): Uint8Array {
  const frame = concatBytes([utf8(id), new Uint8Array(6), body]);
  viewOf(frame).setUint32(4, body.length);
  return frame;
}

/** A text frame. The parts are separated by terminators, as in TXXX's description and value. */
export function id3TextFrame(id: string, ...parts: string[]): Uint8Array {
  const clean = parts.map((part) => part.replaceAll("\0", ""));
  if (clean.every((part) => /^[ -~]*$/.test(part))) return id3Frame(id, utf8(`\0${clean.join("\0")}`));
  const text = clean.map((part) => `\uFEFF${part}`).join("\0");
  const body = new Uint8Array(1 + text.length * 2);
  body[0] = 1;
  for (let i = 0; i < text.length; i++) viewOf(body).setUint16(1 + i * 2, text.charCodeAt(i), true);
  return id3Frame(id, body);
}

/** A whole tag around `frames`. */
export function id3Tag(frames: readonly Uint8Array[]): Uint8Array {
  const body = concatBytes(frames);
  const size = [21, 14, 7, 0].map((shift) => (body.length >> shift) & 0x7f);
  return concatBytes([utf8("ID3"), Uint8Array.of(3, 0, 0, ...size), body]);
}

/** The tag that opens each MP3 recording of ours. */
export function markTag(mark: Mark): Uint8Array {
  return id3Tag([id3TextFrame("TXXX", "aircheck", formatMark(mark))]);
}
