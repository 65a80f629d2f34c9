import { dirname } from "node:path";
import { openStore } from "../../archive/stores/open_store.ts";
import { encoderAdvice, loadEncoder } from "../../audio/codecs/encoder.ts";
import { findCard, listEveryCard } from "../../devices/portaudio.ts";
import { messageOf } from "../../base/errors.ts";
import { findOverload, measureEncoderSpeed } from "../../record/encoder_load.ts";
import { obstacleToCopying, type SourceSettings } from "../../record/settings.ts";
import { readCertificates } from "../../files/certificates.ts";
import { needsFfmpeg } from "../../record/sources/describe.ts";
import type { ChannelSettings } from "../../settings/schema.ts";
import { specsOf } from "../recording.ts";
import type { Station } from "../station.ts";
import { examine, fail, type Finding, ok, type Verdict, warn } from "./finding.ts";
import { findProgram, reachServer } from "./reach.ts";

async function checkCard(device: string, inputs: readonly number[] = []): Promise<Verdict> {
  const card = findCard(await listEveryCard(), device);
  const described = `The sound card "${card.name}" has ${card.inputs} inputs through ${card.hostApi}`;
  return Math.max(...inputs) > card.inputs
    ? fail(`${described}, and no input ${Math.max(...inputs)}`)
    : ok(described);
}

async function checkMirror({ settings }: Station, upstreams: readonly string[]): Promise<Verdict> {
  const faults = (await Promise.all(upstreams.map((location) => {
    const store = openStore(location, settings);
    return store.list("").then(() => [], (error) => [`${store.location}: ${messageOf(error)}`]);
  }))).flat();
  if (faults.length === 0) return ok("Every recorder that it mirrors answers");
  return (faults.length === upstreams.length ? fail : warn)(`Cannot mirror ${faults.join("; ")}`);
}

async function checkSource(
  station: Station,
  { device, inputs, url, ca, command, mirror }: SourceSettings,
): Promise<Verdict> {
  const baseDir = dirname(station.settingsPath!);
  if (device) return await checkCard(device, inputs);
  if (mirror) return await checkMirror(station, mirror);
  if (command) return ok(`It runs ${await findProgram(command[0], baseDir)}`);
  if (!url) return ok("The built-in tone");
  const facts = [];
  if (ca) await readCertificates(ca);
  if (needsFfmpeg(url)) facts.push(`It is read with ${await findProgram("ffmpeg", baseDir)}`);
  if (/^https?:/i.test(url)) facts.push(`${await reachServer(url)} takes connections`);
  return ok(facts.join(". "));
}

/** Adds advice on `format = "copy"`, going by the URL alone. */
function withCopyAdvice(verdict: Verdict, channel: ChannelSettings): Verdict {
  if (verdict.status !== "ok" || channel.format === "wav" || obstacleToCopying(channel)) return verdict;
  const mayBeMpeg = !needsFfmpeg(channel.source!.url!);
  if (mayBeMpeg === (channel.format === "copy")) return verdict;
  return mayBeMpeg
    ? ok(
      `${verdict.message}. If it is MP3 or MP2, set format = "copy": that keeps its quality and needs almost no CPU`,
    )
    : warn(
      `${verdict.message}. It does not look like MP3 or MP2, so it cannot be copied. Set format = "mp3"`,
    );
}

/** Whether each channel's source is there. None is opened, since a running server may have it. */
export function checkSources(station: Station): Promise<Finding[]> {
  return Promise.all(
    Object.entries(station.settings.channels)
      .flatMap(([id, channel]) => {
        const { source } = channel;
        if (!source) return [];
        return [
          examine("source", id, async () => withCopyAdvice(await checkSource(station, source), channel)),
        ];
      }),
  );
}

/** Measures the encoder, and holds it against the channels that are set. */
export function checkEncoder(station: Station): Promise<Finding> {
  const { encoder, encoder_quality: quality } = station.settings;
  return examine("encoder", "mp3", async () => {
    const library = await loadEncoder(encoder);
    const speed = measureEncoderSpeed(library, { sampleRate: 48000, channels: 2, bitrate: 128, quality });
    const cores = navigator.hardwareConcurrency;
    const measured = `${library.kind} encodes at ${
      speed.toFixed(0)
    } times real time on one of ${cores} cores`;
    const data = { encoder: library.kind, speed: Math.round(speed), cores };
    const overload = findOverload(specsOf(station, library.kind), speed, cores);
    const isSlow = library.kind === "lamejs";
    const advice = !isSlow
      ? "Raise encoder_quality"
      : encoder === "lamejs"
      ? 'Set encoder = "auto"'
      : encoderAdvice();
    if (!overload) {
      return ok(isSlow ? `${measured}, which is enough. For more channels: ${advice}` : measured, data);
    }
    return fail(`${measured}: ${overload}. ${advice}`, data);
  });
}
