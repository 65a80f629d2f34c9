// Trying a source before it is saved.
import type { ReadingJson } from "../../src/station/preview/json_types.ts";
import { type ApiOptions, request } from "../ui/api.ts";

/** What every request of the channel form carries: set-up's secret, and the signal that ends the form. */
export interface Asking extends Pick<ApiOptions, "query"> {
  readonly signal: AbortSignal;
}

/** Audio is queued this far ahead, to ride out an uneven network. */
const AHEAD_SECONDS = 0.3;

/** A source's readings, until the server ends them. A source that fails throws its reason. */
export async function* readingsOf(body: object, asking: Asking): AsyncGenerator<ReadingJson> {
  const response = await request("/api/settings/preview", { ...asking, body });
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    const lines = (rest + next.value).split("\n");
    rest = lines.pop()!;
    for (const line of lines) {
      const reading: ReadingJson = JSON.parse(line);
      if (reading.error) throw new Error(reading.error);
      if (reading.peak_db) yield reading;
    }
  }
}

/** Plays readings one after another until `signal` aborts. Call it from a click, or the browser keeps it silent. */
export function createSpeaker(signal: AbortSignal): (reading: ReadingJson) => void {
  const context = new AudioContext({ sampleRate: 48000 });
  signal.addEventListener("abort", () => context.close());
  let dueAt = 0;
  return ({ audio, sample_rate }) => {
    const samples = new Int16Array(Uint8Array.from(atob(audio!), (byte) => byte.charCodeAt(0)).buffer);
    const buffer = context.createBuffer(2, samples.length / 2, sample_rate!);
    for (const side of [0, 1]) {
      const plane = buffer.getChannelData(side);
      for (let at = 0; at < plane.length; at++) plane[at] = samples[2 * at + side] / 32768;
    }
    const node = new AudioBufferSourceNode(context, { buffer });
    node.connect(context.destination);
    if (dueAt < context.currentTime) dueAt = context.currentTime + AHEAD_SECONDS;
    node.start(dueAt);
    dueAt += buffer.duration;
  };
}
