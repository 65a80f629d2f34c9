// Ways to judge rendered audio.
import { runOk } from "./tools.ts";

/** An ffmpeg source of one expression, or of two separated by a bar. */
export function expression(text: string, seconds: number, sampleRate = 48000) {
  return ["-f", "lavfi", "-i", `aevalsrc='${text}':s=${sampleRate}:d=${seconds}`];
}

/** One channel of interleaved samples. */
export function channelOf(samples: Int16Array, channel = 0, channels = 2) {
  return samples.filter((_, index) => index % channels === channel);
}

/** The largest sample, whatever its sign. */
export function peakOf(samples: Int16Array | Float32Array) {
  let peak = 0;
  for (const sample of samples) peak = Math.max(peak, Math.abs(sample));
  return peak;
}

/** A tone's frequency, from the time between its first and last rise through zero. */
export function frequencyOf(samples: Int16Array | Float32Array, sampleRate: number) {
  const rises = [];
  for (let i = 1; i < samples.length; i++) if (samples[i - 1] < 0 && samples[i] >= 0) rises.push(i);
  return (rises.length - 1) * sampleRate / (rises.at(-1) - rises[0]);
}

/** How far the difference between two signals lies below the first, in dB. */
export function signalToError(wanted: ArrayLike<number>, got: ArrayLike<number>) {
  let [signal, error] = [0, 0];
  for (let i = 0; i < wanted.length; i++) {
    signal += wanted[i] ** 2;
    error += (wanted[i] - got[i]) ** 2;
  }
  return 10 * Math.log10(signal / error);
}

/** A file's integrated loudness by ffmpeg's ebur128, to three decimals. */
export async function loudnessOf(path: string) {
  const filter = "ebur128=metadata=1,ametadata=print:key=lavfi.r128.I:file=-";
  const { stdout } = await runOk("ffmpeg", [
    "-v",
    "error",
    "-nostdin",
    "-i",
    path,
    "-af",
    filter,
    "-f",
    "null",
    "-",
  ]);
  return Number(stdout.trim().split("=").at(-1));
}
