// AAC, M4A, Ogg, Opus and FLAC files. Each is laid out as the 16-bit samples that ffmpeg decodes it to.
import type { ReadBytes } from "../../audio/bytes.ts";
import { FileWindow } from "../../audio/file_window.ts";
import type { Layout, PcmRun } from "../../audio/layout.ts";
import { readLayout } from "../../audio/read_layout.ts";
import { AircheckError } from "../../base/errors.ts";
import { DECODED_ENDING } from "../names/read_name.ts";
import { assertFfmpeg, runOn } from "./ffmpeg.ts";
import { findParts, type FoundPart } from "./parts.ts";

/** Each part costs a run of ffprobe. A day of three-minute tracks has 480. */
const MAX_PARTS = 1000;
/** A link of an Ogg chain that has only its headers is smaller than this. */
const MAX_HEADERS_BYTES = 8192;

function isRefusal(error: unknown): error is AircheckError {
  return error instanceof AircheckError && error.kind === "invalid";
}

interface Probed {
  readonly frames?: readonly { readonly pts?: number; readonly nb_samples: number }[];
  readonly streams?: readonly { sample_rate: string; channels: number; time_base: string }[];
}

/** A header's length may be a guess, or that of a file that was cut short, so the first and last frames are decoded. */
async function probe(read: ReadBytes, found: FoundPart, byteOffset: number): Promise<PcmRun | undefined> {
  const { frameCount, ...part } = found;
  const json = await runOn("ffprobe", read, part, {
    after: [
      ...[
        "-select_streams",
        "a:0",
        "-read_intervals",
        frameCount ? "%+#8" : "%+#8,999999999%",
        "-of",
        "json",
      ],
      ...["-show_entries", "frame=pts,nb_samples:stream=sample_rate,channels,time_base"],
    ],
  });
  const { streams: [stream] = [], frames: all = [] }: Probed = JSON.parse(new TextDecoder().decode(json));
  const frames = all.filter(({ pts }) => pts !== undefined);
  if (!stream || frames.length === 0) return undefined;
  const { channels } = stream;
  const sampleRate = Number(stream.sample_rate);
  const [ticks, perSecond] = stream.time_base.split("/").map(Number);
  const starts = frames.map(({ pts }) => Math.round(pts! * ticks / perSecond * sampleRate));
  const sampleCount = frameCount
    ? frameCount * frames[0].nb_samples
    : frames.reduce((end, frame, index) => Math.max(end, starts[index] + frame.nb_samples), 0) - starts[0];
  return {
    kind: "pcm",
    format: { codec: "pcm", sampleRate, channels, encoding: "int", bytesPerSample: 2 },
    byteOffset,
    byteLength: sampleCount * channels * 2,
    coded: { ...part, firstSample: starts[0], frameSamples: frames[0].nb_samples },
  };
}

async function readDecodedLayout(
  read: ReadBytes,
  size: number,
  earlier?: Layout,
): Promise<Layout | undefined> {
  // Of a file that has grown, only the last part can have changed.
  const runs = earlier?.runs.filter((run): run is PcmRun => run.kind === "pcm" && !!run.coded) ?? [];
  const parts = await findParts(new FileWindow(read, size), runs.pop()?.coded?.fromByte ?? 0);
  if (!parts) return undefined;
  await assertFfmpeg();
  let refusal = new AircheckError("invalid", "ffmpeg finds no audio in it");
  let count = 0;
  for await (const part of parts) {
    const last = runs.at(-1);
    const run = await probe(read, part, last ? last.byteOffset + last.byteLength : 0).catch((error) => {
      if (!isRefusal(error)) throw error;
      refusal = error;
    });
    if (run?.byteLength) runs.push(run);
    // The length of a part that cannot be decoded is not known, so nothing after it could be placed.
    else if (part.toByte - part.fromByte > MAX_HEADERS_BYTES) break;
    if (++count > MAX_PARTS) throw new AircheckError("invalid", `it is in more than ${MAX_PARTS} parts`);
  }
  if (runs.length === 0) throw refusal;
  return { runs, trimStart: 0, trimEnd: 0 };
}

/** As `readLayout`, for every format that an archive may hold. The name only says which kind is tried first. */
export async function readAnyLayout(
  name: string,
  read: ReadBytes,
  size: number,
  earlier?: Layout,
): Promise<Layout> {
  if (DECODED_ENDING.test(name) || (earlier && isDecoded(earlier))) {
    return await readDecodedLayout(read, size, earlier) ?? await readLayout(read, size, earlier);
  }
  return await readLayout(read, size, earlier).catch(async (error) => {
    return (isRefusal(error) && await readDecodedLayout(read, size)) || Promise.reject(error);
  });
}

/** Whether the layout's byte offsets count decoded samples, and not the bytes of the file. */
export function isDecoded({ runs: [run] }: Layout): boolean {
  return run.kind === "pcm" && !!run.coded;
}
