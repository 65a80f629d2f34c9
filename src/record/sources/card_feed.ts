import { portAudioCommand } from "../../devices/portaudio.ts";
import { AircheckError } from "../../base/errors.ts";
import type { Clock } from "../../time/clock.ts";
import { LOCAL } from "../pacing/timing.ts";
import { isSameCard } from "./same_card.ts";
import { type SourceProcess, startProcess } from "./child_process.ts";
import { readPcm, readValues } from "./pcm_pipe.ts";
import type { Chunk, Feed, SourceContext } from "./source.ts";

/** If a channel leaves a card that has been silent this long, the card is opened afresh for all. */
const HUNG_MS = 900;

interface Listener {
  /** Counted from 1. Empty for the first pair. */
  readonly inputs: readonly number[];
  readonly output: ReadableStreamDefaultController<Chunk>;
}

/** This thread's open cards. */
const captures = new Set<Capture>();

function pickInputs(samples: Int16Array, inputCount: number, inputs: readonly number[]): Int16Array {
  const left = (inputs[0] ?? 1) - 1;
  const right = (inputs.at(-1) ?? Math.min(2, inputCount)) - 1;
  if (inputCount === 2 && left === 0 && right === 1) return samples.slice();
  const stereo = new Int16Array(samples.length / inputCount * 2);
  for (let from = 0, to = 0; from < samples.length; from += inputCount) {
    stereo[to++] = samples[from + left];
    stereo[to++] = samples[from + right];
  }
  return stereo;
}

/** One open card, and the channels that take inputs from it. */
class Capture {
  readonly #device: string;
  readonly #clock: Clock;
  readonly #listeners = new Set<Listener>();
  readonly #aborter = new AbortController();
  /** As many as were asked for, or as were opened if that is more. */
  #inputCount: number;
  #heardAtMs: number;

  constructor(device: string, inputs: number, { sampleRate, clock }: SourceContext) {
    this.#device = device;
    this.#clock = clock;
    this.#heardAtMs = clock.monotonicMs();
    this.#inputCount = inputs;
    const command = portAudioCommand({ device, inputs, sampleRate });
    this.#run(startProcess(command, { signal: this.#aborter.signal, stdin: "piped" }))
      .catch((error) => this.#end(error));
  }

  serves(device: string, inputs: readonly number[]): boolean {
    return isSameCard(device, this.#device) && inputs.every((input) => input <= this.#inputCount);
  }

  listen(inputs: readonly number[], signal: AbortSignal): ReadableStream<Chunk> {
    return new ReadableStream({
      start: (output) => {
        const listener = { inputs, output };
        this.#listeners.add(listener);
        signal.addEventListener("abort", () => this.#drop(listener, signal.reason), { once: true });
      },
    }, { highWaterMark: 0 });
  }

  async #run({ child, explainEnd }: SourceProcess): Promise<never> {
    const header = await readValues(child.stdout, 3);
    if (header) {
      const [inputCount, sampleRate] = [header[0], header[1] + header[2] * 0x10000];
      this.#inputCount = Math.max(this.#inputCount, inputCount);
      for await (const samples of readPcm(child.stdout, inputCount, this.#aborter.signal)) {
        this.#heardAtMs = this.#clock.monotonicMs();
        this.#share(samples, inputCount, sampleRate);
      }
    }
    const { status, lastWords } = await explainEnd();
    const isOwnMessage = status.endsWith("code 1") && lastWords;
    throw new AircheckError("failed", isOwnMessage ? lastWords : `the process that reads the card ${status}`);
  }

  #share(samples: Int16Array, inputCount: number, sampleRate: number): void {
    for (const listener of this.#listeners) {
      const missing = listener.inputs.find((input) => input > inputCount);
      if (missing) this.#drop(listener, new Error(`the card has no input ${missing}, only ${inputCount}`));
      else listener.output.enqueue({ samples: pickInputs(samples, inputCount, listener.inputs), sampleRate });
    }
  }

  #drop(listener: Listener, reason: unknown): void {
    if (!this.#listeners.delete(listener)) return;
    listener.output.error(reason);
    if (this.#listeners.size === 0 || this.#clock.monotonicMs() - this.#heardAtMs > HUNG_MS) {
      this.#end(reason);
    }
  }

  #end(reason: unknown): void {
    captures.delete(this);
    this.#aborter.abort();
    for (const { output } of this.#listeners) output.error(reason);
    this.#listeners.clear();
  }
}

/** Some inputs of a sound card. Channels on one card share a capture of `cardInputCount` inputs. */
export function cardFeed(
  device: string,
  inputs: readonly number[],
  cardInputCount: number,
  context: SourceContext,
): Feed {
  context.signal.throwIfAborted();
  const capture = captures.values().find((open) => open.serves(device, inputs)) ??
    new Capture(device, cardInputCount, context);
  captures.add(capture);
  return { timing: LOCAL, chunks: capture.listen(inputs, context.signal) };
}

/** Each of a card's first `count` inputs. Their capture is not shared, so nobody else's leaving can end it. */
export function cardInputs(device: string, count: number, context: SourceContext): ReadableStream<Chunk>[] {
  context.signal.throwIfAborted();
  const capture = new Capture(device, count, context);
  return Array.from({ length: count }, (_, index) => capture.listen([index + 1], context.signal));
}
