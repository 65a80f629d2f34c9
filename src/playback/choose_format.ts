import type { AudioFormat } from "../audio/layout.ts";
import { MPEG_SAMPLE_RATES, type MpegFormat, nearestBitrate } from "../audio/mpeg/frame.ts";
import { AircheckError } from "../base/errors.ts";
import { altersSamples } from "../render/processing.ts";
import type { Shape } from "./rendition.ts";
import type { AudioPiece, Piece } from "../timeline/piece.ts";
import { isCopyable } from "../timeline/place_frames.ts";
import type { AudioRequest } from "./request.ts";

/** What an answer is written as. */
export type OutputFormat = MpegFormat | (Shape & { readonly codec: "wav" });

/** For audio that was not MP3, in kbit/s a channel. */
const ENCODED_BITRATE = 96;

/** The format that most of the audio has, at the bitrate that most of that has. */
function commonest(pieces: readonly AudioPiece[]): AudioFormat {
  const longest = (among: readonly AudioPiece[], keyOf: (format: AudioFormat) => string): AudioPiece[] =>
    [...Map.groupBy(among, (piece) => keyOf(piece.run.format)).values()]
      .map((group) => ({ group, ms: group.reduce((sum, piece) => sum + piece.durationMs, 0) }))
      .reduce((a, b) => b.ms > a.ms ? b : a).group;
  const family = longest(pieces, ({ codec, sampleRate, channels }) => `${codec} ${sampleRate} ${channels}`);
  return longest(family, (format) => format.codec === "pcm" ? "" : `${format.bitrate}`)[0].run.format;
}

function mp3Format(stored: AudioFormat, request: AudioRequest): MpegFormat {
  const wanted = request.processing?.sampleRate;
  if (wanted && !MPEG_SAMPLE_RATES.includes(wanted)) {
    throw new AircheckError("invalid", `MP3 has no rate ${wanted}: it has ${MPEG_SAMPLE_RATES.join(", ")}`);
  }
  const sampleRate = wanted ?? MPEG_SAMPLE_RATES.find((rate) => rate >= stored.sampleRate) ?? 48000;
  const channels = request.channels ?? Math.min(2, stored.channels);
  const family = { codec: "mp3", sampleRate } as const;
  // LAME goes no higher than 64 kbit/s at the MPEG-2.5 rates.
  const encoded = Math.min(ENCODED_BITRATE * channels, sampleRate < 16000 ? 64 : Infinity);
  const keepsBitrate = stored.codec === "mp3" && stored.sampleRate === sampleRate;
  return { ...family, channels, bitrate: nearestBitrate(family, keepsBitrate ? stored.bitrate : encoded) };
}

/**
 * The format that needs the least re-encoding. A stream keeps the format that it starts in, so that it does not
 * change as the recording grows. There must be some audio among the pieces.
 */
export function chooseFormat(pieces: readonly Piece[], request: AudioRequest): OutputFormat {
  const audio = pieces.filter((piece) => piece.kind === "audio");
  const mp3s = audio.filter((piece) => piece.run.format.codec === "mp3");
  const candidates = request.toMs === undefined
    ? [audio[0]]
    : request.container === "mp3" && mp3s.length > 0
    ? mp3s
    : audio;
  const stored = commonest(candidates);
  const { processing = {}, container = stored.codec === "pcm" ? "wav" : stored.codec } = request;
  if (container === "wav") {
    const channels = request.channels ?? (audio.some((piece) => piece.run.format.channels > 1) ? 2 : 1);
    return { codec: "wav", sampleRate: processing.sampleRate ?? stored.sampleRate, channels };
  }
  if (container === "mp2") {
    const isAsStored = stored.codec === "mp2" && !altersSamples(processing) &&
      (processing.sampleRate ?? stored.sampleRate) === stored.sampleRate &&
      (request.channels ?? stored.channels) === stored.channels;
    if (isAsStored && audio.every((piece) => isCopyable(piece, stored))) return stored;
    if (request.container) {
      throw new AircheckError(
        "invalid",
        "MP2 can only be copied, unchanged, from MP2 recordings: ask for MP3 or WAV",
      );
    }
  }
  return mp3Format(stored, request);
}
