// A second player for the meter to listen to, where listening to the real one would make the sound stutter.

/** The shadow is moved when it is this far out, but only once it has had time to settle from the last move. */
const DRIFT_SECONDS = 0.3;
const SETTLE_MS = 3000;

/** An element that plays what is heard from `elements`. Route it into Web Audio, or it is heard too. */
export function shadowOf(elements: readonly HTMLAudioElement[]): HTMLAudioElement {
  const shadow = new Audio();
  let movedAtMs = 0;
  // A move takes time, so the next one aims ahead by as long as the last one took.
  let aimSeconds = 0;
  shadow.onseeked = () => aimSeconds = Math.min(1, (performance.now() - movedAtMs) / 1000);
  const follow = (): void => {
    const heard = elements.find((audio) => !audio.paused && !audio.muted);
    if (shadow.src !== (heard?.src ?? "")) {
      if (heard) shadow.src = heard.src;
      else shadow.removeAttribute("src");
      shadow.load();
      movedAtMs = -Infinity;
      // If it cannot play, the meter rests and the sound goes on.
      if (heard) shadow.play().catch(() => {});
    }
    if (!heard || shadow.seeking || shadow.readyState < HTMLMediaElement.HAVE_FUTURE_DATA) return;
    if (shadow.playbackRate !== heard.playbackRate) shadow.playbackRate = heard.playbackRate;
    const isOut = Math.abs(shadow.currentTime - heard.currentTime) > DRIFT_SECONDS * heard.playbackRate;
    if (!isOut || performance.now() - movedAtMs < SETTLE_MS) return;
    movedAtMs = performance.now();
    shadow.currentTime = heard.currentTime + aimSeconds * heard.playbackRate;
  };
  for (const audio of elements) {
    for (const name of ["play", "timeupdate", "emptied"]) audio.addEventListener(name, follow);
  }
  return shadow;
}
