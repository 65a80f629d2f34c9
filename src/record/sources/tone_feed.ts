import { sampleAt, timeOfSample } from "../../audio/grid.ts";
import { ClockWatch } from "../pacing/clock_watch.ts";
import { LOCAL } from "../pacing/timing.ts";
import { toneSamples, toneVoice } from "../tone.ts";
import type { Chunk, Feed, SourceContext } from "./source.ts";

const MAX_CATCH_UP_SECONDS = 30;

/** The built-in signal. It is made to the clock, so each sample is stored at exactly the time it tells. */
export function toneFeed(channelId: string, context: SourceContext): Feed {
  const { clock, sampleRate, signal } = context;
  const watch = new ClockWatch(clock);
  let next = sampleAt(clock.nowMs(), sampleRate);

  async function* chunks(): AsyncGenerator<Chunk> {
    while (!signal.aborted) {
      await context.nap();
      const stepMs = watch.takeStepMs();
      next += Math.round(stepMs * sampleRate / 1000);
      const due = sampleAt(clock.nowMs(), sampleRate);
      if (due - next > MAX_CATCH_UP_SECONDS * sampleRate) throw new Error("the process was paused");
      do {
        const count = Math.max(0, Math.min(sampleRate, due - next));
        const samples = toneSamples(next, count, sampleRate, toneVoice(channelId));
        yield { samples, sampleRate, startMs: timeOfSample(next, sampleRate) };
        next += count;
      } while (next < due);
    }
  }

  return { timing: LOCAL, chunks: chunks() };
}
