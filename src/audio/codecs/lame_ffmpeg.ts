// The LAME inside ffmpeg, for machines that have the program and not the library, as Windows usually does.
//
// Each stream has an ffmpeg process, which may die or hang. So the input is kept until its frames have come back.
// With the reservoir off a frame needs no other, and another encoder can take over from any of them. The end of a
// stream is such a takeover too, since it cannot wait for a pipe.
import { messageOf } from "../../base/errors.ts";
import { log } from "../../base/log.ts";
import { concatBytes } from "../bytes.ts";
import { readFrameHeader, samplesPerFrame } from "../mpeg/frame.ts";
import type { EncoderFormat, Mp3Encoder, OpenRawEncoder } from "./encoder_types.ts";
import { encodeAtOnce, FfmpegStream } from "./ffmpeg_process.ts";
import { loadLamejs } from "./lame_js.ts";

/** At 44.1 kHz and its halves, the padding of frames repeats after this many. A takeover starts in step with it. */
const PADDING_PERIOD = 49;
/** An encoder that takes over hears this many frames before its first that counts. */
const WARM_UP_FRAMES = 8;
/** An ffmpeg that is asked to stop fills its last frames with silence, so a frame counts once this many samples follow. */
const TAIL_SAMPLES = 4 * 1152;
/** An ffmpeg that owes this much audio, and has given nothing for as long, has hung. */
const HUNG_MS = 5000;
/** An ffmpeg that owes this much is too slow, and memory must not grow for ever. */
const MAX_OWED_MS = 120_000;
/** After this many ffmpegs in a row have given no new frame, lamejs takes over. */
const MAX_FAILURES = 3;

let openLamejs: OpenRawEncoder | undefined;

class FfmpegEncoder implements Mp3Encoder {
  readonly #format: Required<EncoderFormat>;
  readonly #frameSamples: number;
  /** The input from the start of frame `#keptFrame`. */
  #kept: Uint8Array[] = [];
  #keptFrame = 0;
  #fedSamples = 0;
  #givenFrames = 0;
  /** The number of the running encoder's next frame, and the bytes that have come from its start on. */
  #nextFrame = 0;
  #partial: Uint8Array = new Uint8Array(0);
  #stream: FfmpegStream | undefined;
  #lamejs: Mp3Encoder | undefined;
  #starting: ReturnType<typeof setTimeout> | undefined;
  #heardAtMs = 0;
  #failures = 0;

  constructor(format: Required<EncoderFormat>) {
    this.#format = format;
    this.#frameSamples = samplesPerFrame({ codec: "mp3", sampleRate: format.sampleRate });
  }

  encode(samples: Int16Array): Uint8Array {
    if (this.#lamejs) return this.#newFrames(this.#lamejs.encode(samples));
    if (samples.length > 0) {
      const pcm = new Uint8Array(samples.slice().buffer);
      this.#kept.push(pcm);
      this.#fedSamples += samples.length / this.#format.channels;
      this.#stream?.write(pcm);
    }
    if (this.#stream) return this.#collect(this.#stream);
    if (this.#failures >= MAX_FAILURES) return this.#fallBack("it does not keep running");
    // A caller that encodes a whole piece in one go has flushed by then, and needs only one process.
    this.#starting ??= setTimeout(() => this.#start());
    return new Uint8Array(0);
  }

  flush(): Uint8Array {
    const ready = this.#stream ? this.#newFrames(this.#stream.take(), TAIL_SAMPLES) : new Uint8Array(0);
    this.#stop();
    if (this.#lamejs) return this.#newFrames(this.#lamejs.flush());
    try {
      return concatBytes([ready, this.#newFrames(encodeAtOnce(this.#format, this.#rewind()))]);
    } catch (error) {
      return concatBytes([ready, this.#fallBack(messageOf(error)), this.flush()]);
    }
  }

  [Symbol.dispose](): void {
    this.#stop();
  }

  #start(): void {
    this.#starting = undefined;
    this.#heardAtMs = performance.now();
    try {
      this.#stream = new FfmpegStream(this.#format);
      this.#stream.write(this.#rewind());
    } catch {
      this.#failures++;
    }
  }

  #stop(): void {
    clearTimeout(this.#starting);
    this.#stream?.[Symbol.dispose]();
    this.#stream = this.#starting = undefined;
  }

  #collect(stream: FfmpegStream): Uint8Array {
    const frames = this.#newFrames(stream.take(), TAIL_SAMPLES);
    if (frames.length > 0) {
      [this.#failures, this.#heardAtMs] = [0, performance.now()];
      this.#forget();
    }
    const owedMs = (this.#fedSamples - this.#givenFrames * this.#frameSamples) / this.#format.sampleRate *
      1000;
    // On a busy machine it may only be slow to start, and lamejs would make that worse. So each gets more time.
    const isHung = Math.min(owedMs, performance.now() - this.#heardAtMs) > HUNG_MS * 3 ** this.#failures;
    if (stream.hasEnded || isHung || owedMs > MAX_OWED_MS) {
      this.#failures += owedMs > MAX_OWED_MS ? MAX_FAILURES : 1;
      this.#stop();
    }
    return frames;
  }

  #fallBack(reason: string): Uint8Array {
    log.warn(`ffmpeg cannot encode: ${reason}. lamejs, which is slower, takes over`);
    this.#lamejs = (openLamejs ??= loadLamejs())(this.#format);
    const pcm = this.#rewind();
    this.#kept = [];
    return this.#newFrames(this.#lamejs.encode(new Int16Array(pcm.slice().buffer)));
  }

  /** The input for an encoder that takes over. */
  #rewind(): Uint8Array {
    [this.#nextFrame, this.#partial] = [this.#keptFrame, new Uint8Array(0)];
    return concatBytes(this.#kept);
  }

  /** Drops the input that no takeover would need. */
  #forget(): void {
    const frame = Math.floor((this.#givenFrames - WARM_UP_FRAMES) / PADDING_PERIOD) * PADDING_PERIOD;
    if (frame <= this.#keptFrame) return;
    const frameBytes = this.#frameSamples * this.#format.channels * 2;
    this.#kept = [concatBytes(this.#kept).subarray((frame - this.#keptFrame) * frameBytes)];
    this.#keptFrame = frame;
  }

  /** The whole frames in the running encoder's output that have not been given before, less those of the tail. */
  #newFrames(fresh: Uint8Array, tailSamples: number = 0): Uint8Array {
    const bytes = concatBytes([this.#partial, fresh]);
    const ends: number[] = [];
    for (
      let at = 0, header;
      (header = readFrameHeader(bytes, at)) && at + header.byteLength <= bytes.length;
    ) {
      ends.push(at += header.byteLength);
    }
    let [start, end] = [0, 0];
    for (end of ends.slice(0, Math.max(0, ends.length - tailSamples / this.#frameSamples))) {
      if (this.#nextFrame++ < this.#givenFrames) start = end;
      else this.#givenFrames++;
    }
    this.#partial = bytes.slice(end);
    return bytes.slice(start, end);
  }
}

/** Tries ffmpeg, and throws if it is not there or was built without LAME. */
export function loadFfmpegLame(): OpenRawEncoder {
  const trial = encodeAtOnce(
    { sampleRate: 48000, channels: 1, bitrate: 64, quality: 9 },
    new Uint8Array(9600),
  );
  if (!readFrameHeader(trial, 0)) throw new Error("it gives no MP3");
  return (format) => new FfmpegEncoder(format);
}
