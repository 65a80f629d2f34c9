// A URL source with no recorder behind it.
import assert from "node:assert/strict";
import { concatBytes } from "../../../src/audio/bytes.ts";
import { messageOf } from "../../../src/base/errors.ts";
import { programsEnded } from "../../../src/record/sources/child_process.ts";
import { urlFeed } from "../../../src/record/sources/url_feed.ts";
import { StationClock } from "../../../src/time/clock.ts";
import { ffmpeg, signal } from "../../support/audio.ts";

export const OK = "HTTP/1.0 200 OK\r\nContent-Type: audio/mpeg\r\n\r\n";

/** Two seconds of the test signal. */
export async function encoded(options = ["-f", "mp3", "-write_xing", "0"], sampleRate = 48000) {
  return (await ffmpeg([...signal(2, sampleRate), ...options, "-"])).bytes;
}

/** It never waits, and its time passes only as it is asked to sleep. */
class HastyClock extends StationClock {
  #passedMs = 0;

  override monotonicMs() {
    return this.#passedMs;
  }

  override sleep(ms: number, signal?: AbortSignal) {
    // The wait for a playlist's entry runs beside the request, so it stays real.
    if (ms >= 3000) return super.sleep(ms, signal);
    this.#passedMs += ms;
    return Promise.resolve();
  }
}

const clock = new HastyClock();

/** Everything that a URL gives until it ends, or until there are `enough` values. `before` links a channel's connections. */
export async function hear(
  url: string,
  { enough = Infinity, before = {}, aborter = new AbortController(), onChunk = () => {}, isCopy = false } =
    {},
) {
  const heard = {
    titles: [] as string[],
    rates: new Set<number>(),
    end: "",
    samples: new Int16Array(0),
    timing: {},
    frames: [] as Uint8Array[],
  };
  const parts = [];
  try {
    const feed = await urlFeed(url, {
      signal: aborter.signal,
      sampleRate: 48000,
      clock,
      heard: before,
      nap: () => Promise.resolve(),
      isTimed: () => false,
      copying: isCopy ? { rest: () => undefined, settle: () => undefined } : undefined,
      onTitle: (title) => heard.titles.push(title),
      warn: assert.fail,
    });
    heard.timing = feed.timing;
    for await (const { samples, sampleRate, frames } of feed.chunks) {
      heard.frames.push(...frames?.list ?? []);
      parts.push(new Uint8Array(samples.slice().buffer));
      heard.rates.add(sampleRate);
      onChunk();
      if ((enough -= samples.length) <= 0) break;
    }
  } catch (error) {
    heard.end = messageOf(error);
  }
  aborter.abort();
  await programsEnded();
  return { ...heard, samples: new Int16Array(concatBytes(parts).buffer) };
}

export function rmsOf(samples: Int16Array) {
  return Math.sqrt(samples.reduce((sum, value) => sum + value ** 2, 0) / samples.length) / 32768;
}
