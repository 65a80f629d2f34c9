// ffmpeg as a filter from PCM to MP3 frames. Its encoder is LAME, so the frames are those of lame_native.ts.
import { spawnSync } from "node:child_process";
import { messageOf } from "../../base/errors.ts";
import { passOnPriority } from "../../base/priority.ts";
import { concatBytes } from "../bytes.ts";
import type { EncoderFormat } from "./encoder_types.ts";

const FINISH_MS = 5000;

/** LAME turns the level down by this much (presets.c), and ffmpeg has no option against it. */
function presetScale(bitrate: number): number {
  return bitrate <= 160 ? 0.95 : bitrate <= 192 ? 0.97 : bitrate <= 224 ? 0.98 : 1;
}

function argumentsOf(format: Required<EncoderFormat>, input: string): string[] {
  const { sampleRate, channels, bitrate, quality } = format;
  return [
    ...["-v", "error", "-nostdin", "-filter_threads", "1", "-probesize", "32", "-analyzeduration", "0"],
    ...["-f", "s16le", "-ar", sampleRate, "-ac", channels, "-i", input],
    ...["-af", `volume=${1 / presetScale(bitrate)}:precision=float,aformat=fltp`],
    ...["-c:a", "libmp3lame", "-b:a", `${bitrate}k`, "-compression_level", quality, "-reservoir", "0"],
    ...["-write_xing", "0", "-id3v2_version", "0", "-flush_packets", "1", "-f", "mp3", "pipe:1"],
  ].map(String);
}

/** Encodes a whole piece of PCM, and blocks the thread meanwhile. It throws if ffmpeg cannot. */
export function encodeAtOnce(format: Required<EncoderFormat>, pcm: Uint8Array): Uint8Array {
  // Deno's spawnSync writes all of its `input` before it reads any output, so both pipes would fill and stop.
  using stack = new DisposableStack();
  const path = stack.adopt(Deno.makeTempFileSync({ prefix: "aircheck-" }), (made) => Deno.removeSync(made));
  Deno.writeFileSync(path, pcm);
  const playingMs = pcm.length / 2 / format.channels / format.sampleRate * 1000;
  const { error, status, stdout, stderr } = spawnSync("ffmpeg", argumentsOf(format, `file:${path}`), {
    timeout: Math.ceil(FINISH_MS + playingMs / 2),
    killSignal: "SIGKILL",
    maxBuffer: Infinity,
  });
  if ((error as NodeJS.ErrnoException)?.code === "ENOENT") throw new Error("it is not on the PATH");
  if (error || status !== 0) throw new Error(`${stderr ?? ""}`.trim() || messageOf(error ?? "it failed"));
  return new Uint8Array(stdout);
}

/** An ffmpeg that encodes as it is fed. It ends by itself if this thread does, since its input closes. */
export class FfmpegStream implements Disposable {
  hasEnded = false;
  readonly #child: Deno.ChildProcess;
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  readonly #output: Uint8Array[] = [];

  constructor(format: Required<EncoderFormat>) {
    const args = argumentsOf(format, "pipe:0");
    this.#child = new Deno.Command("ffmpeg", { args, stdin: "piped", stdout: "piped", stderr: "null" })
      .spawn();
    passOnPriority(this.#child.pid);
    this.#input = this.#child.stdin.getWriter();
    const end = (): void => void (this.hasEnded = true);
    this.#child.stdout.pipeTo(new WritableStream({ write: (bytes) => void this.#output.push(bytes) }))
      .then(end, end);
  }

  write(pcm: Uint8Array): void {
    this.#input.write(pcm).catch(() => this.hasEnded = true);
  }

  /** The bytes that have come since the last call. They may stop in the middle of a frame. */
  take(): Uint8Array {
    return concatBytes(this.#output.splice(0));
  }

  [Symbol.dispose](): void {
    // Each of these throws if it has gone already.
    void Promise.allSettled([Promise.try(() => this.#child.kill("SIGKILL")), this.#input.abort()]);
  }
}
