import { AircheckError } from "../../base/errors.ts";
import { segmentedTiming, STREAM } from "../pacing/timing.ts";
import { type SourceProcess, startProcess } from "./child_process.ts";
import { programChunks } from "./program_chunks.ts";
import type { Chunk, Feed, SourceContext } from "./source.ts";

/** Left alone, ffmpeg studies five seconds of a stream before it gives any. */
const QUICK_START = ["-analyzeduration", "500000", "-probesize", "65536"];
/** Its usual way from mono to stereo loses 3 dB. */
const TO_STEREO = "aformat=channel_layouts=mono|stereo,pan=stereo|FL=FL+FC|FR=FR+FC";

function startFfmpeg(
  input: string[],
  stdin: "piped" | "null",
  { signal, sampleRate }: SourceContext,
): SourceProcess {
  const output = [
    "-vn",
    "-af",
    TO_STEREO,
    "-ar",
    `${sampleRate}`,
    "-f",
    "s16le",
    "-flush_packets",
    "1",
    "-",
  ];
  try {
    return startProcess(["ffmpeg", "-nostdin", "-v", "error", ...QUICK_START, ...input, ...output], {
      signal,
      stdin,
    });
  } catch (error) {
    if (!(error instanceof AircheckError && error.cause instanceof Deno.errors.NotFound)) throw error;
    const message = "it is not MP3 over HTTP, so it needs ffmpeg, which is not installed or not on the PATH";
    throw new AircheckError("failed", message, { cause: error });
  }
}

/** A URL that ffmpeg opens itself: HLS, RTP, SRT and the like. */
export function ffmpegUrlFeed(url: string, isSegmented: boolean, context: SourceContext): Feed {
  const chunks = programChunks("ffmpeg", startFfmpeg(["-i", url], "null", context), context);
  return { timing: isSegmented ? segmentedTiming(10_000) : STREAM, chunks };
}

/** A stream that is already open, such as AAC or Ogg from Icecast, decoded by ffmpeg. */
export function ffmpegPipeFeed(body: AsyncIterable<Uint8Array>, context: SourceContext): Feed {
  const process = startFfmpeg(["-protocol_whitelist", "pipe", "-i", "pipe:0"], "piped", context);
  let streamEnd: unknown;

  async function* input(): AsyncGenerator<Uint8Array> {
    try {
      yield* body;
    } catch (error) {
      // ffmpeg's input is ended as usual, so that it gives up the audio that it still holds.
      streamEnd = error;
    }
  }

  async function* chunks(): AsyncGenerator<Chunk> {
    // If the pipe breaks, ffmpeg has exited, and its own words say why.
    void Promise.allSettled([ReadableStream.from(input()).pipeTo(process.child.stdin)]);
    try {
      yield* programChunks("ffmpeg", process, context);
    } catch (error) {
      throw streamEnd ?? error;
    }
  }

  return { timing: STREAM, chunks: chunks() };
}
