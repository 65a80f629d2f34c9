import { concatBytes } from "../../src/audio/bytes.ts";
import { fetchBytes } from "../support/audio.ts";
import { scratch, until } from "../support/tools.ts";
import { fedStation, feedPipes, iso } from "./fed_station.ts";
import { LOOP_SECONDS, noise, RATE } from "./feeder.ts";
import { background, compared, each, inTurn, none, shown, sum, timed } from "./measure.ts";
import { usageOf } from "./processes.ts";

const CHANNELS = 40;
/** The default of `encoder_quality`. ffmpeg's own default is a slower one. */
const QUALITY = "5";
const DRIFT_PPM = 500;
const WARM_UP_MS = 18_000;
const MEASURED_MS = 15_000;

/**
 * Whether a channel's audio was being resampled by a time. The feed repeats after a whole number of samples, and
 * so does the recording, unless it is corrected. Then it repeats earlier.
 */
async function isCorrected(channelUrl: string, atMs: number) {
  const wav = await fetchBytes(
    `${channelUrl}/${iso(atMs - (LOOP_SECONDS + 0.5) * 1000)}.wav?duration=${LOOP_SECONDS + 1}`,
  );
  const samples = new Int16Array(wav.slice(-(LOOP_SECONDS + 0.5) * RATE * 4).buffer);
  const differences = Array.from({ length: 600 }, (_, early) => {
    const lag = 2 * (LOOP_SECONDS * RATE - early);
    let total = 0;
    for (let at = 0; at < 4096; at += 2) total += Math.abs(samples[at] - samples[at + lag]);
    return total;
  });
  // At 500 ppm it is 168 samples early, and fewer if correction has only just begun.
  return differences.indexOf(Math.min(...differences)) > 10;
}

/** The `cat` that reads each pipe stands in for a sound card, and is not counted. */
async function ours(ppm: number) {
  await using station = await fedStation(CHANNELS, { ppm, top: `encoder_quality = ${QUALITY}` });
  const startMs = Date.now();
  const usage = await usageOf([station.pid], WARM_UP_MS, MEASURED_MS);
  // Correction does not stop while a source drifts, so it is enough to look at the start of the span.
  let corrected = 0;
  for (const id of station.ids) corrected += Number(await isCorrected(`${station.url}/${id}`, usage.fromMs));
  return { ...usage, corrected, lostMs: await station.lostMs(startMs) };
}

/** One ffmpeg for each channel, which writes hourly files as aircheck does. It corrects no drift. */
async function segmenters(...options: string[]) {
  await using stack = new AsyncDisposableStack();
  const { dir, pipes } = stack.use(await feedPipes(CHANNELS));
  const input = `-v error -probesize 32 -f s16le -ar ${RATE} -ac 2 -i`.split(" ");
  const output = [..."-c:a libmp3lame -b:a 128k -f segment -segment_time 3600".split(" "), ...options];
  const pids = pipes.map((pipe, index) =>
    stack.use(background("ffmpeg", [...input, pipe, ...output, dir.at(`${index}-%d.mp3`)])).child.pid
  );
  await until("ffmpeg to record", () => [...Deno.readDirSync(dir.path)].length >= 2 * CHANNELS);
  return await usageOf(pids, 2000, 10_000);
}

/**
 * "LAME alone" is the user and system time of the `lame` program, which calls the same libmp3lame, for one file that
 * holds one loop of every channel's audio. Divided by the loop's length, that is the share of a core that all the
 * channels need in real time. The settings are aircheck's: 128 kbit/s, joint stereo, the same quality, no bit
 * reservoir, no tag, no ReplayGain, and the level kept. It runs flat out with one encoder, so its caches stay warm:
 * this is a floor, which no recorder of many live channels can quite reach.
 */
async function lameAlone(file: string) {
  const input = `--quiet -r -s ${RATE / 1000} --bitwidth 16 --signed --little-endian`;
  const output = `--resample ${
    RATE / 1000
  } --cbr -b 128 -m j -q ${QUALITY} --nores -t --noreplaygain --scale ${1 / 0.95}`;
  const { cpu } = await timed("lame", [...`${input} ${output}`.split(" "), file, "/dev/null"]);
  return 100 * cpu / LOOP_SECONDS;
}

/** Forty channels in real time, with and without drift, beside ffmpeg and LAME on the same audio. */
export async function record() {
  using dir = scratch();
  await Deno.writeFile(
    dir.at("pcm"),
    concatBytes(Array.from({ length: CHANNELS }, (_, seed) => noise(seed))),
  );
  const [drifting, defaults, lame, steady, alike] = await inTurn([
    () => ours(DRIFT_PPM),
    () => segmenters(),
    () => lameAlone(dir.at("pcm")),
    () => ours(0),
    () => segmenters("-compression_level", QUALITY),
  ]);
  const cpu = (turns: { percent: number }[]) => each(turns, "percent");
  return [
    compared("40 drifting channels: CPU, beside ffmpeg's defaults", [drifting, defaults].map(cpu), "%", [
      "≤",
      0.7,
    ]),
    compared("The same, beside ffmpeg at the same quality", [drifting, alike].map(cpu), "%"),
    compared("The same, beside LAME alone", [cpu(drifting), lame], "%", ["≤", 1.15]),
    compared("With no drift: CPU, beside ffmpeg at the same quality", [steady, alike].map(cpu), "%"),
    compared("The same, beside LAME alone", [cpu(steady), lame], "%", ["≤", 1.15]),
    compared("Drifting: memory, beside ffmpeg", [each(drifting, "mb"), each(alike, "mb")], "MB", ["≤", 0.75]),
    none(
      "Drifting: channels not being corrected",
      sum(drifting.map(({ corrected }) => CHANNELS - corrected)),
    ),
    shown("With no drift: channels being corrected", each(steady, "corrected"), ""),
    none("Lost audio, in ms", sum(each([...drifting, ...steady], "lostMs"))),
  ];
}
