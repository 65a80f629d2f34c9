// ffmpeg as a filter from PCM to MP3 frames. Its encoder is LAME, so the frames are those of lame_native.ts.
import { spawnSync } from "node:child_process";
import { passOnPriority } from "../../base/priority.ts";
import { concatBytes } from "../bytes.ts";
import type { EncoderFormat } from "./encoder_types.ts";

/** A start can be slow, on a busy machine or under a virus scanner. A recording thread may be silent for 20 s. */
const START_MS = 15_000;

/** LAME turns the level down by this much (presets.c), and ffmpeg has no option against it. */
function presetScale(bitrate: number): number {
  return bitrate <= 160 ? 0.95 : bitrate <= 192 ? 0.97 : bitrate <= 224 ? 0.98 : 1;
}

function argumentsOf(format: Required<EncoderFormat>, input: string, output: string): string[] {
  const { sampleRate, channels, bitrate, quality } = format;
  return [
    ...["-v", "error", "-nostdin", "-filter_threads", "1", "-probesize", "32", "-analyzeduration", "0"],
    ...["-f", "s16le", "-ar", sampleRate, "-ac", channels, "-i", input],
    ...["-af", `volume=${1 / presetScale(bitrate)}:precision=float,aformat=fltp`],
    ...["-c:a", "libmp3lame", "-b:a", `${bitrate}k`, "-compression_level", quality, "-reservoir", "0"],
    ...["-write_xing", "0", "-id3v2_version", "0", "-flush_packets", "1", "-f", "mp3", "-y", output],
  ].map(String);
}

/** Encodes a whole piece of PCM, and blocks the thread meanwhile. It throws if ffmpeg cannot. */
export function encodeAtOnce(format: Required<EncoderFormat>, pcm: Uint8Array): Uint8Array {
  // Pipes could block past the time limit. Deno's spawnSync writes all input before it reads any output, and waits
  // for the output's end, which a helper that the program started can hold open.
  using stack = new DisposableStack();
  const [input, output] = [".raw", ".mp3"].map((suffix) =>
    stack.adopt(Deno.makeTempFileSync({ prefix: "aircheck-", suffix }), (path) => Deno.removeSync(path))
  );
  Deno.writeFileSync(input, pcm);
  const playingMs = pcm.length / 2 / format.channels / format.sampleRate * 1000;
  const { error, status } = spawnSync("ffmpeg", argumentsOf(format, `file:${input}`, `file:${output}`), {
    stdio: "ignore",
    timeout: Math.ceil(START_MS + playingMs / 2),
    killSignal: "SIGKILL",
  });
  if (error) {
    throw (error as NodeJS.ErrnoException).code === "ENOENT" ? new Error("it is not on the PATH") : error;
  }
  if (status !== 0) throw new Error(`it exited with code ${status}, and may have been built without LAME`);
  return Deno.readFileSync(output);
}

/** An ffmpeg that encodes as it is fed. It ends by itself if this thread does, since its input closes. */
export class FfmpegStream implements Disposable {
  hasEnded = false;
  readonly #child: Deno.ChildProcess;
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  readonly #output: Uint8Array[] = [];

  constructor(format: Required<EncoderFormat>) {
    const args = argumentsOf(format, "pipe:0", "pipe:1");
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
