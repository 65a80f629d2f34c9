import { AircheckError } from "../../base/errors.ts";
import { hasText, viewOf } from "../bytes.ts";
import type { FileWindow } from "../file_window.ts";
import type { Layout, PcmFormat } from "../layout.ts";
import { findMark, type Mark } from "../mark.ts";
import { readMpegLayout } from "../mpeg/layout.ts";

const ENCODINGS: Record<number, [PcmFormat["encoding"], bytesPerSample: number[]]> = {
  1: ["int", [1, 2, 3, 4]],
  3: ["float", [4, 8]],
  6: ["alaw", [1]],
  7: ["mulaw", [1]],
};
const MPEG_TAGS = [0x50, 0x55];
const EXTENSIBLE_TAG = 0xfffe;
const MAX_CHUNKS = 1000;

/** Whether a file opens as a WAV does. */
export function isWav(head: Uint8Array): boolean {
  return ["RIFF", "RF64", "BW64"].some((id) => hasText(head, 0, id)) && hasText(head, 8, "WAVE");
}

function unreadable(reason: string): AircheckError {
  return new AircheckError("invalid", `it is a WAV file ${reason}`);
}

function readFormat(body: Uint8Array): PcmFormat | "mpeg" {
  if (body.length < 16) throw unreadable("whose format chunk is cut short");
  const view = viewOf(body);
  const isExtensible = view.getUint16(0, true) === EXTENSIBLE_TAG && body.length >= 26;
  const tag = view.getUint16(isExtensible ? 24 : 0, true);
  if (MPEG_TAGS.includes(tag)) return "mpeg";
  const [encoding, widths] = ENCODINGS[tag] ?? [];
  if (!encoding) throw unreadable(`of format 0x${tag.toString(16)}, which is neither PCM nor MPEG`);
  const channels = view.getUint16(2, true);
  const sampleRate = view.getUint32(4, true);
  const bytesPerSample = view.getUint16(12, true) / channels;
  if (channels > 64 || sampleRate < 1000 || sampleRate > 768_000 || !widths.includes(bytesPerSample)) {
    throw unreadable(`of an impossible format (${channels} channels, ${sampleRate} Hz)`);
  }
  const bits = view.getUint16(14, true);
  const isAlsaStyle = encoding === "int" && !isExtensible && bits === 24 && bytesPerSample === 4;
  return {
    codec: "pcm",
    sampleRate,
    channels,
    encoding,
    bytesPerSample,
    ...(isAlsaStyle && { lowBits: bits }),
  };
}

/** Where the samples end. A writer that is still running, or died, leaves a size that is too small or too large. */
async function endOfData(
  file: FileWindow,
  start: number,
  declaredBytes: number,
  riffEnd: number,
): Promise<number> {
  const declaredEnd = start + declaredBytes;
  if (declaredBytes === 0xffffffff || declaredEnd >= file.end) return file.end;
  const padded = declaredEnd + declaredBytes % 2;
  if (declaredBytes > 0 && (padded === file.end || riffEnd === file.end)) return declaredEnd;
  // Not every writer pads a chunk of odd size.
  for (const at of new Set([padded, declaredEnd])) {
    const next = await file.at(at, 12);
    if (declaredBytes > 0 && (hasText(next, 0, "ID3") || hasText(next, 0, "TAG"))) return declaredEnd;
    const isChunk = next.length >= 8 && /^\w{3}[\w ]$/.test(String.fromCharCode(...next.subarray(0, 4)));
    if (isChunk && at + 8 + viewOf(next).getUint32(4, true) <= file.end) return declaredEnd;
  }
  return file.end;
}

/** Finds the audio of a RIFF, BWF or RF64 file. `earlier` is the layout from when the file was shorter. */
export async function readWavLayout(file: FileWindow, earlier?: Layout): Promise<Layout> {
  const riffEnd = 8 + viewOf(await file.at(0, 12)).getUint32(4, true);
  let format: PcmFormat | "mpeg" | undefined;
  let mark: Mark | undefined;
  let longDataBytes: number | undefined;
  for (let offset = 12, count = 0; count < MAX_CHUNKS; count++) {
    const chunk = await file.at(offset, 8 + 256);
    if (chunk.length < 8) break;
    const size = viewOf(chunk).getUint32(4, true);
    const body = chunk.subarray(8, 8 + Math.min(size, 256));
    offset += 8;
    if (hasText(chunk, 0, "fmt ")) format = readFormat(body);
    if (hasText(chunk, 0, "bext")) mark = findMark(body);
    if (hasText(chunk, 0, "ds64") && body.length >= 16) {
      longDataBytes = Number(viewOf(body).getBigUint64(8, true));
    }
    if (hasText(chunk, 0, "data")) {
      if (!format) throw unreadable("with no format chunk before its samples");
      file.end = await endOfData(file, offset, size === 0xffffffff ? longDataBytes ?? size : size, riffEnd);
      if (format === "mpeg") return await readMpegLayout(file, offset, earlier);
      const byteLength = file.end - offset - (file.end - offset) % (format.bytesPerSample * format.channels);
      if (byteLength <= 0) break;
      return {
        runs: [{ kind: "pcm", format, byteOffset: offset, byteLength }],
        trimStart: 0,
        trimEnd: 0,
        mark,
      };
    }
    offset += size + size % 2;
  }
  throw unreadable("with no samples");
}
