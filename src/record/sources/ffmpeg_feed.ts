import { AircheckError } from "../../base/errors.ts";
import { type SourceProcess, startProcess } from "./child_process.ts";
import { programChunks } from "./program_chunks.ts";
import { scopeOf } from "./scope.ts";
import type { Chunk, SourceContext } from "./source.ts";

/** Left alone, ffmpeg studies five seconds of a stream before it gives any. */
const QUICK_START = ["-analyzeduration", "500000", "-probesize", "65536"];
const INSTANT_START = ["-analyzeduration", "1", "-probesize", "32"];
/** Its usual way from mono to stereo loses 3 dB. */
const TO_STEREO = "aformat=channel_layouts=mono|stereo,pan=stereo|FL=FL+FC|FR=FR+FC";
/** ffmpeg lets a playlist that arrives over one of these name this machine's files. */
const OPEN_PROTOCOL = /^(rtsp|rtmps?|rtp|srt|udp|mms[ht]):/i;
const NETWORK_PROTOCOLS = "http,https,httpproxy,tls,tcp,udp,rtp,srtp,srt,rtmp,rtmps,mmsh,mmst,crypto";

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
    return startProcess(["ffmpeg", "-nostdin", "-v", "error", ...input, ...output], {
      signal,
      stdin,
    });
  } catch (error) {
    if (!(error instanceof AircheckError && error.cause instanceof Deno.errors.NotFound)) throw error;
    const message = "it is not MP3 over HTTP, so it needs ffmpeg, which is not installed or not on the PATH";
    throw new AircheckError("failed", message, { cause: error });
  }
}

/** The audio of a URL that ffmpeg opens itself: RTP, SRT, DASH and the like. */
export function ffmpegUrlChunks(url: string, context: SourceContext): AsyncGenerator<Chunk> {
  const limit = OPEN_PROTOCOL.test(url) ? ["-protocol_whitelist", NETWORK_PROTOCOLS] : [];
  return programChunks(
    "ffmpeg",
    startFfmpeg([...QUICK_START, ...limit, "-i", url], "null", context),
    context,
  );
}

/**
 * Decodes bytes with an ffmpeg of their own, which finds their format if it is not given. If that lasts to their end,
 * what became of it is returned and not thrown.
 */
export async function* ffmpegPipeChunks(
  body: AsyncIterable<Uint8Array>,
  format: "aac" | "ogg" | undefined,
  connection: SourceContext,
): AsyncGenerator<Chunk, unknown> {
  using scope = scopeOf(connection.signal);
  const context = { ...connection, signal: scope.signal };
  const start = format ? ["-f", format, ...INSTANT_START] : QUICK_START;
  const process = startFfmpeg([...start, "-protocol_whitelist", "pipe", "-i", "pipe:0"], "piped", context);
  let isWhole = false;
  let streamEnd: unknown;

  async function* input(): AsyncGenerator<Uint8Array> {
    try {
      yield* body;
      isWhole = true;
    } catch (error) {
      // ffmpeg's input is ended as usual, so that it gives up the audio that it still holds.
      streamEnd = error;
    }
  }

  // If the pipe breaks, ffmpeg has exited, and its own words say why.
  void Promise.allSettled([ReadableStream.from(input()).pipeTo(process.child.stdin)]);
  try {
    yield* programChunks("ffmpeg", process, context);
  } catch (error) {
    if (isWhole && !connection.signal.aborted) return error;
    throw streamEnd ?? error;
  }
}
