import { dirname } from "node:path";
import type { AlarmSink } from "../base/alarm_sink.ts";
import {
  encoderAdvice,
  type EncoderKind,
  type EncoderLibrary,
  loadEncoder,
} from "../audio/codecs/encoder.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { log } from "../base/log.ts";
import { say } from "../base/words/phrase.ts";
import { findOverload, measureEncoderSpeed } from "../record/encoder_load.ts";
import { Recorder } from "../record/recorder.ts";
import type { ChannelSpec } from "../record/spec.ts";
import { isSameCard } from "../record/sources/same_card.ts";
import { isUrl } from "../schema/fields.ts";
import type { ChannelSettings, Settings } from "../settings/schema.ts";
import type { Station } from "./station.ts";

/** The recorder of every channel that has a source other than a mirror. */
export type RecordingService = Pick<
  Recorder,
  "status" | "start" | "stop" | "onLevels" | "onMeters" | typeof Symbol.asyncDispose
>;

function specOf(station: Station, id: string, channel: ChannelSettings, encoder: EncoderKind): ChannelSpec {
  const { settings } = station;
  const source = channel.source!;
  const cardInputs = Object.values(settings.channels)
    .flatMap((other) => isSameCard(other.source?.device, source.device) ? other.source?.inputs ?? [] : []);
  const isWav = channel.format === "wav";
  const isCopy = channel.format === "copy";
  // A channel that copies loads its encoder only if it must, so it takes no notice of which one has been found.
  if (isCopy) encoder = settings.encoder === "auto" ? "libmp3lame" : settings.encoder;
  return {
    id,
    source,
    baseDir: dirname(station.settingsPath ?? "."),
    folders: channel.folders.filter((folder) => !isUrl(folder)),
    nameZone: channel.timezone,
    format: {
      encoder: isWav ? "pcm" : encoder,
      sampleRate: channel.sample_rate,
      channels: channel.mode === "mono" ? 1 : 2,
      bitrate: isWav ? 0 : channel.bitrate,
      quality: isWav ? 0 : settings.encoder_quality,
      isCopy,
    },
    tuning: {
      calendar: station.calendar,
      fileLengthMs: settings.file_length,
      bufferMs: channel.buffer,
      ringMark: channel.ring ? channel.keep_free : undefined,
      sourceTimeoutMs: channel.source_timeout,
      take: channel.take,
      gainDb: channel.gain_db,
      quietDb: channel.dead_air_db,
      cardInputCount: Math.max(2, ...cardInputs),
    },
  };
}

/** What the recorder is given for each channel that it records. */
export function specsOf(station: Station, encoder: EncoderKind): ChannelSpec[] {
  return Object.entries(station.settings.channels).filter(([, { source }]) => source && !source.mirror)
    .map(([id, channel]) => specOf(station, id, channel, encoder));
}

/** An encoder that the settings name, and that has gone from the machine, must not stop the recording. */
async function loadOrFallBack(choice: Settings["encoder"], alarms: AlarmSink): Promise<EncoderLibrary> {
  try {
    const library = await loadEncoder(choice);
    alarms.clear("start-failed", "encoder");
    return library;
  } catch (error) {
    if (error instanceof AircheckError && error.kind === "invalid") throw error;
    const advice = "Recording goes on with lamejs, which is slower. Install it, and restart aircheck";
    alarms.raise(
      "start-failed",
      "encoder",
      `${messageOf(error)}. ${advice}.`,
      say("start-failed.encoder", { cause: messageOf(error) }),
    );
    return await loadEncoder("lamejs");
  }
}

/** Starts recording. A folder that another aircheck records into is a `conflict` error. */
export async function startRecording(station: Station, alarms: AlarmSink): Promise<RecordingService> {
  let announced: EncoderKind | undefined;
  let lamejsSpeed: number | undefined;

  async function plan(): Promise<ChannelSpec[]> {
    const { encoder, encoder_quality: quality } = station.settings;
    const encodesNothing = specsOf(station, "lamejs").every(({ format }) =>
      format.encoder === "pcm" || format.isCopy
    );
    const library = encodesNothing ? undefined : await loadOrFallBack(encoder, alarms);
    const specs = specsOf(station, library?.kind ?? "lamejs");
    if (library && library.kind !== announced) log.info(`Encoding MP3 with ${announced = library.kind}`);
    // Two channels are within any machine's reach, and measuring takes time.
    if (library?.kind === "lamejs" && specs.length > 2) {
      lamejsSpeed ??= measureEncoderSpeed(library, { sampleRate: 48000, channels: 2, bitrate: 128, quality });
      const overload = findOverload(specs, lamejsSpeed, navigator.hardwareConcurrency);
      const advice = `${encoderAdvice()}, or audio may be lost`;
      if (overload) log.warn(`lamejs is too slow: ${overload}. ${advice}`);
    }
    return specs;
  }

  await using stack = new AsyncDisposableStack();
  const recorder = stack.use(new Recorder(station.clock, alarms));
  await recorder.apply(await plan());
  station.onReload(async () => await recorder.apply(await plan()));
  stack.move();
  return recorder;
}
