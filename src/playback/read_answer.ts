import { MINUTE_MS } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { findCoverage } from "../timeline/coverage.ts";
import { readSlices } from "../timeline/read_slices.ts";
import type { Answer } from "./request.ts";

/** Which bytes of an answer to read; all of them by default. */
export interface ReadOptions {
  readonly start?: number;
  readonly end?: number;
  readonly signal?: AbortSignal;
}

/** An answer's bytes. While they are being read, retention leaves its recordings alone. */
export async function* readAnswer(
  channel: Channel,
  answer: Answer,
  { start, end, signal }: ReadOptions = {},
): AsyncGenerator<Uint8Array> {
  // The lead-in and butt-joins reach a little outside the span.
  using _held = channel.catalog.hold({
    fromMs: answer.span.fromMs - 1000,
    toMs: answer.span.toMs + MINUTE_MS,
  });
  const reportsBefore = channel.catalog.reportCount;
  try {
    yield* readSlices(answer.slices, start, end, signal);
  } finally {
    // The headers are sent, so only the alarm can still tell of a fault that the reading has met.
    if (channel.catalog.reportCount > reportsBefore) await findCoverage(channel.catalog, answer.span);
  }
  signal?.throwIfAborted();
}
