// An audio element together with the cue that it holds.
import type { CueJson } from "../../routes/client/cue.ts";

/** Audio that ends this much too soon was cut off, and audio that got this far before it failed is tried again. */
export const SLACK_MS = 1000;

/** A cue, and the element that plays it. */
export interface Cued {
  readonly audio: HTMLAudioElement;
  readonly cue: CueJson;
}

/** The time of day at a position in a cue. */
export function timeAt({ clock }: CueJson, positionMs: number): number {
  const anchor = clock.findLast((each) => each.position_ms <= positionMs) ?? clock[0];
  return Date.parse(anchor.time) + positionMs - anchor.position_ms;
}

/** The time of day that an element has got to. */
export function timeOf({ audio, cue }: Cued): number {
  const positionMs = audio.currentTime * 1000;
  const isOver = audio.ended && positionMs > cue.duration_ms - SLACK_MS;
  return timeAt(cue, isOver ? cue.duration_ms : Math.min(cue.duration_ms, positionMs));
}

/** Waits until `isMet`, or until the element no longer plays. */
export function until(audio: HTMLAudioElement, signal: AbortSignal, isMet: () => boolean): Promise<void> {
  return new Promise((resolve, reject) => {
    const done = new AbortController();
    const check = (): void => {
      if (signal.aborted) reject(signal.reason);
      else if (audio.error || audio.paused || isMet()) resolve();
      else return;
      done.abort();
    };
    for (const name of ["timeupdate", "pause", "error"]) audio.addEventListener(name, check, done);
    signal.addEventListener("abort", check, done);
    check();
  });
}
