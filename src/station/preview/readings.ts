// A source before it is recorded: a card's levels, or a stream's levels and sound. It is opened as the recorder would.
import { Buffer } from "node:buffer";
import { cardInputs } from "../../record/sources/card_feed.ts";
import { type Chunk, chunkMs, keepChunk, type SourceContext } from "../../record/sources/source.ts";
import type { MpegChunk } from "../../record/sources/stream/mpeg_stream.ts";
import { urlFeed } from "../../record/sources/url_feed.ts";
import { METER_FLOOR_DB } from "../../record/spectrum.ts";
import { StationClock } from "../../time/clock.ts";
import type { ReadingJson } from "./json_types.ts";

const READING_MS = 100;
/** A server's opening burst is passed on no further ahead than this. */
const LEAD_MS = 500;
const clock = new StationClock();

function contextOf(signal: AbortSignal, onTitle: (title: string) => void = () => {}): SourceContext {
  const nap = (): Promise<void> => Promise.resolve();
  return { signal, clock, onTitle, nap, sampleRate: 48000, isTimed: () => false, warn: () => {} };
}

function peakDb(chunks: readonly Chunk[], side: number): number {
  let peak = 0;
  for (const { samples } of chunks) {
    for (let at = side; at < samples.length; at += 2) peak = Math.max(peak, Math.abs(samples[at]));
  }
  return Math.max(METER_FLOOR_DB, Math.round(200 * Math.log10(peak / 32768)) / 10);
}

/** Chunks of one sample rate that together last a reading. */
async function* gathered(chunks: AsyncIterable<Chunk>): AsyncGenerator<Chunk[]> {
  let group: Chunk[] = [];
  for await (const chunk of chunks) {
    if (chunk.sampleRate !== group[0]?.sampleRate) group = [];
    group.push(keepChunk(chunk));
    if (group.reduce((ms, each) => ms + chunkMs(each), 0) >= READING_MS) yield group.splice(0);
  }
}

/** The levels of a card's first `inputCount` inputs, or of as many as it has. */
export async function* cardReadings(
  device: string,
  inputCount: number,
  signal: AbortSignal,
): AsyncGenerator<ReadingJson> {
  const inputs = cardInputs(device, inputCount, contextOf(signal)).map(gathered);
  while (true) {
    const results = await Promise.allSettled(inputs.map((input) => input.next()));
    if (results[0].status === "rejected") throw results[0].reason;
    const groups = results.flatMap((each) =>
      each.status === "fulfilled" && !each.value.done ? [each.value.value] : []
    );
    if (groups.length === 0) return;
    yield { peak_db: groups.map((group) => peakDb(group, 0)) };
  }
}

/** A stream, no faster than it plays. */
export async function* streamReadings(url: string, signal: AbortSignal): AsyncGenerator<ReadingJson> {
  let title: string | undefined;
  const { chunks } = await urlFeed(url, { ...contextOf(signal, (text) => title = text), heard: {} });
  let dueMs = 0;
  for await (const group of gathered(chunks)) {
    const bytes = Buffer.concat(group.map(({ samples }) => new Uint8Array(samples.buffer)));
    yield {
      peak_db: [peakDb(group, 0), peakDb(group, 1)],
      audio: bytes.toString("base64"),
      sample_rate: group[0].sampleRate,
      copy_bitrate: (group[0] as Partial<MpegChunk>).bitrate,
      title,
    };
    dueMs = group.reduce((ms, chunk) => ms + chunkMs(chunk), Math.max(dueMs, clock.monotonicMs()));
    await clock.sleep(Math.max(0, dueMs - LEAD_MS - clock.monotonicMs()), signal);
    signal.throwIfAborted();
  }
}
