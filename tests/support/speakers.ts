// What a page of the console is sounding.
import { until } from "./tools.ts";

/** Keeps a tap on everything that a page plays through Web Audio, and gives it `loudest()`. */
export function tapSpeakers() {
  const taps = [];
  const { connect } = AudioNode.prototype;
  AudioNode.prototype.connect = function (target) {
    if (target instanceof AudioDestinationNode) {
      taps.push(connect.call(this, new AnalyserNode(this.context, { fftSize: 32768 })));
    }
    return connect.call(this, target);
  };
  globalThis.loudest = () => {
    const samples = new Float32Array(32768);
    return Math.max(
      ...taps.filter(({ context }) => context.state === "running").map((tap) => {
        tap.getFloatTimeDomainData(samples);
        return Math.max(...samples);
      }),
    );
  };
}

/** The paths of the audio that a page is playing. */
export const playing = (page) =>
  page.locator("audio").evaluateAll((all) =>
    all.filter((audio) => !audio.paused && audio.currentTime > 0.2).map(({ src }) => new URL(src).pathname)
  );

/** Waits for the alarm, on a page with `tapSpeakers`. */
export const sounds = (page) => until("the alarm to sound", () => page.evaluate(() => loudest() > 0.1));

/** Waits for it to stop. */
export const isQuiet = (page) =>
  until("the alarm to stop", () => page.evaluate(() => loudest() === -Infinity));
