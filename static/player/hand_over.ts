// Going from one cue to the next without a break. An element takes a while to start, and nobody can say how long.
// So the next cue overlaps this one, plays unheard until it is in step, and only then takes over.
import { type Cued, timeOf, until } from "./cued.ts";

/** How long two cues overlap at the usual speed. */
export const OVERLAP_MS = 12_000;
/** The next cue starts ahead and is held back by pauses, since seeking in an MP3 is not exact. */
const HEAD_START_MS = 1500;
/** This close is in step. */
const STEP_MS = 20;
/** If the next cue is further behind, a break is better than hearing so much twice. */
const MAX_REPEAT_MS = 1000;
/** An element's position is not steady until it has played for this long. */
const SETTLE_MS = 400;
/** Positions move in steps, so the middle one of several readings is taken. */
const READINGS = 7;
const READING_MS = 30;
/** Firefox takes about this long to sound an element that was muted. */
const UNMUTE_MS = 40;

/** Makes `next` the one that is heard. If that is not done before `heard` stops, it gives false. */
export async function handOver(heard: Cued, next: Cued, signal: AbortSignal): Promise<boolean> {
  const { audio } = next;
  const isOn = (): boolean => !heard.audio.paused && !heard.audio.error && !audio.error;
  const aheadMs = (): number => (timeOf(next) - timeOf(heard)) / audio.playbackRate;
  const wait = async (ms: number): Promise<void> => {
    await new Promise((resolve) => setTimeout(resolve, ms));
    signal.throwIfAborted();
  };
  const playAndMeasure = async (): Promise<number> => {
    const steady = audio.currentTime + audio.playbackRate * SETTLE_MS / 1000;
    // If it does not start, it is never in step, and it is loaded again in the ordinary way.
    audio.play().catch(() => {});
    const readings = [];
    while (isOn() && readings.length < READINGS) {
      if (audio.currentTime > steady) readings.push(aheadMs());
      await wait(READING_MS);
    }
    return readings.sort((a, b) => a - b)[READINGS >> 1];
  };

  // It must not wait before it first plays, or WebKitGTK stays silent for as long again.
  audio.muted = true;
  await playAndMeasure();
  audio.pause();
  await until(heard.audio, signal, () => aheadMs() < HEAD_START_MS);
  let leadMs = await playAndMeasure();
  // A pause costs more than its length. The first ones go only part of the way, to learn how much more.
  let costMs = 0;
  while (isOn() && leadMs > STEP_MS) {
    const pausedAt = performance.now();
    audio.pause();
    await wait((leadMs > HEAD_START_MS / 4 ? leadMs * 0.6 : leadMs) - costMs);
    const expectedMs = leadMs - (performance.now() - pausedAt);
    leadMs = await playAndMeasure();
    costMs = expectedMs - leadMs;
  }
  const isInStep = isOn() && leadMs > -MAX_REPEAT_MS;
  if (isInStep) {
    audio.muted = false;
    await wait(UNMUTE_MS);
    heard.audio.muted = true;
  }
  (isInStep ? heard : next).audio.pause();
  return isInStep;
}
