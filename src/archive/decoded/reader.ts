// Reads the samples of a file that only ffmpeg can decode.
import { LRUCache } from "lru-cache";
import { concatBytes, type ReadBytes } from "../../audio/bytes.ts";
import { type PcmRun, samplesIn } from "../../audio/layout.ts";
import { AircheckError } from "../../base/errors.ts";
import { MINUTE_MS } from "../../time/span.ts";
import type { Recording } from "../recording.ts";
import { type StoreReader, withReader } from "../stores/store.ts";
import { runOn } from "./ffmpeg.ts";
import { isDecoded } from "./layout.ts";
import { AAC_ENTRY_FRAMES, AAC_LEAD_FRAMES } from "./parts.ts";

/** About 22 s. Each such window is decoded by itself, so the samples do not depend on where reading began. */
const WINDOW_SAMPLES = 1 << 20;
/** The decoder starts this early, to settle. */
const LEAD_SECONDS = 1;
/** Decoders differ by a frame or two on how much of a file's end is padding. */
const END_SLACK_SAMPLES = 4096;

interface Window {
  readonly recording: Recording;
  readonly run: PcmRun;
  readonly from: number;
}

function decode(read: ReadBytes, { run, from }: Window, count: number): Promise<Uint8Array> {
  const { format: { sampleRate, channels }, coded } = run;
  const { entries, frameSamples, firstSample, toByte } = coded!;
  const output = (filter: string): string[] => [
    ...["-map", "0:a:0", "-af", `${filter},atrim=end_sample=${count}`],
    ...["-ar", `${sampleRate}`, "-ac", `${channels}`, "-f", "s16le", "-"],
  ];
  if (entries) {
    const entrySamples = AAC_ENTRY_FRAMES * frameSamples;
    const entry = Math.floor(from / entrySamples);
    const skipped = from - entry * entrySamples + (entry > 0 ? AAC_LEAD_FRAMES * frameSamples : 0);
    const end = entries.at(Math.ceil((from + count) / entrySamples) + 1) ?? toByte;
    const input = { container: "aac", fromByte: entries[entry], toByte: end } as const;
    return runOn("ffmpeg", read, input, { after: output(`atrim=start_sample=${skipped}`) });
  }
  const start = firstSample + from;
  const seek = ["-seek_timestamp", "1", "-noaccurate_seek", "-ss", `${start / sampleRate - LEAD_SECONDS}`];
  // aresample fills a hole in the timestamps with silence, which keeps the audio after it on time.
  return runOn("ffmpeg", read, coded!, {
    before: ["-copyts", ...from > 0 ? seek : []],
    after: output(`aresample=async=1:min_hard_comp=0.05,atrim=start_pts=${start}`),
  });
}

async function readWindow(window: Window): Promise<Uint8Array> {
  const { recording: { store, path }, run, from } = window;
  const count = Math.min(WINDOW_SAMPLES, samplesIn(run) - from);
  const step = run.format.channels * run.format.bytesPerSample;
  const decoded = await withReader(
    store,
    path,
    (file) => decode((...range) => file.read(...range), window, count),
  );
  if (decoded.length < (count - END_SLACK_SAMPLES) * step) {
    const second = Math.floor((from + decoded.length / step) / run.format.sampleRate);
    throw new AircheckError("failed", `it is damaged: ffmpeg gives no audio from its second ${second}`);
  }
  const bytes = new Uint8Array(count * step);
  bytes.set(decoded.subarray(0, bytes.length));
  return bytes;
}

const windows = new LRUCache<string, Uint8Array, Window>({
  maxSize: 64 << 20,
  sizeCalculation: (bytes) => bytes.length,
  ttl: MINUTE_MS,
  ttlAutopurge: true,
  ignoreFetchAbort: true,
  fetchMethod: (_key, _old, { context }) => readWindow(context),
});

function decodedBytesOf(recording: Recording): ReadBytes {
  const { store, path, size, modifiedMs, layout } = recording;
  return async (offset, length) => {
    const parts: Uint8Array[] = [];
    for (let at = offset; at < offset + length; at += parts.at(-1)!.length) {
      const run = layout.runs.find((run) => at < run.byteOffset + run.byteLength) as PcmRun | undefined;
      if (!run) break;
      const windowBytes = WINDOW_SAMPLES * run.format.channels * run.format.bytesPerSample;
      const index = Math.floor((at - run.byteOffset) / windowBytes);
      const key = `${store.location}/${path} ${size} ${modifiedMs} ${run.byteOffset} ${index}`;
      const bytes = await windows.forceFetch(key, {
        context: { recording, run, from: index * WINDOW_SAMPLES },
      });
      parts.push(bytes.subarray((at - run.byteOffset) % windowBytes).subarray(0, offset + length - at));
    }
    return concatBytes(parts);
  };
}

/** Opens a recording for reading at the offsets of its layout. For most formats, those are the file's own. */
export function openAudio(recording: Recording): Promise<StoreReader> {
  if (!isDecoded(recording.layout)) return recording.store.open(recording.path);
  return Promise.resolve({ read: decodedBytesOf(recording), close(): void {} });
}
