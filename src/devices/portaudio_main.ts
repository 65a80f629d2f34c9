// The process that uses PortAudio. The library sees a card that was plugged in again only when it starts afresh,
// and a driver can hang or abort inside it, so each card has a process to itself.
import { messageOf } from "../base/errors.ts";
import { findCard } from "./portaudio_cards.ts";
import { type NumberedCard, PortAudio, type ReadSamples } from "./portaudio_library.ts";

/** What to capture. */
export interface CaptureRequest {
  readonly device: string;
  /** The highest input that is wanted. */
  readonly inputs: number;
  readonly sampleRate: number;
}

/** The process's one argument, as JSON. Without `capture` it prints the cards as JSON. */
export interface PortAudioRequest {
  readonly libraries: readonly string[];
  readonly capture?: CaptureRequest;
}

/** A capture's output is 16-bit values: the number of inputs, the rate's low and high halves, then the samples. */
type CaptureHeader = [inputs: number, rateLow: number, rateHigh: number];

const BLOCK_SECONDS = 0.02;
/** Audio is kept for a recorder that is not reading, up to this many blocks. */
const MAX_QUEUED_BLOCKS = 1500;

function open(
  portAudio: PortAudio,
  card: NumberedCard,
  request: CaptureRequest,
): [ReadSamples, number, number] {
  // Hardware is opened whole, so that a channel added later can join in. ALSA's plug-ins claim dozens of inputs.
  const isPlugIn = card.hostApi === "ALSA" && !card.name.includes("(hw:");
  const inputs = isPlugIn ? Math.min(card.inputs, request.inputs) : card.inputs;
  try {
    return [portAudio.capture(card, inputs, request.sampleRate), inputs, request.sampleRate];
  } catch (error) {
    if (card.sampleRate === request.sampleRate) throw error;
    return [portAudio.capture(card, inputs, card.sampleRate), inputs, card.sampleRate];
  }
}

function fail(error: unknown): never {
  console.error(messageOf(error));
  Deno.exit(1);
}

async function capture(portAudio: PortAudio, request: CaptureRequest): Promise<void> {
  const [read, inputs, sampleRate] = open(portAudio, findCard(portAudio.cards(), request.device), request);
  const output = Deno.stdout.writable.getWriter();
  const header: CaptureHeader = [inputs, sampleRate & 0xffff, sampleRate >> 16];
  await output.write(new Uint8Array(Uint16Array.from(header).buffer));
  while (true) {
    const samples = new Int16Array(Math.round(sampleRate * BLOCK_SECONDS) * inputs);
    await read(samples);
    if (-(output.desiredSize ?? 0) < MAX_QUEUED_BLOCKS) {
      output.write(new Uint8Array(samples.buffer)).catch(fail);
    }
  }
}

try {
  const request: PortAudioRequest = JSON.parse(Deno.args[0]);
  const portAudio = new PortAudio(request.libraries);
  if (request.capture) {
    // Stdin closes when the recorder dies, and the card must be free for the next one even if it has hung.
    Deno.stdin.read(new Uint8Array(1)).then(() => Deno.exit(0), fail);
    await capture(portAudio, request.capture);
  } else console.log(JSON.stringify(portAudio.cards().map(({ index: _, ...card }) => card)));
} catch (error) {
  fail(error);
}
