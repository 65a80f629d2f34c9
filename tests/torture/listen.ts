// Gathers the evidence, through URLs alone. ffmpeg does the decoding.
import { mergeSpans, type Span, subtractSpans, totalMs } from "../../src/time/span.ts";
import { type Finding, inSeconds } from "./judge.ts";
import { convert } from "./tape.ts";
import { CODE_RATE, hear } from "./time_code.ts";

const SAMPLES_A_MS = CODE_RATE / 1000;

/** A channel's address, and the instant from which its air time counts. */
export interface Address {
  readonly server: string;
  readonly id: string;
  readonly originMs: number;
}

const instant = ({ originMs }: Address, ms: number) => new Date(originMs + ms).toISOString();
const get = (url: string, headers: Record<string, string> = {}) =>
  fetch(url, { headers, signal: AbortSignal.timeout(120_000) });

/** The URL of a clip. */
export function clipUrl(address: Address, { fromMs, toMs }: Span) {
  return `${address.server}/${address.id}/${instant(address, fromMs)}.mp3?to=${instant(address, toMs)}`;
}

async function decode(input: Uint8Array) {
  const bytes = await convert("-f mp3", input, `-ar ${CODE_RATE} -ac 1 -f s16le`);
  return new Int16Array(bytes.slice().buffer);
}

function spanOf({ originMs }: Address, from: string, to: string): Span {
  return { fromMs: Date.parse(from) - originMs, toMs: Date.parse(to) - originMs };
}

/** What the coverage route says of a span. An older release says less. */
export async function coverage(address: Address, { fromMs, toMs }: Span) {
  const query = `from=${instant(address, fromMs)}&to=${instant(address, toMs)}`;
  const response = await get(`${address.server}/api/channels/${address.id}/coverage?${query}`);
  if (!response.ok) {
    throw new Error(`Coverage of ${address.id} is a ${response.status}: ${await response.text()}`);
  }
  const body: Record<string, { from: string; to: string }[] | undefined> = await response.json();
  const [recorded, gaps, doubts, damage, unreadable] = ["spans", "gaps", "doubtful", "damaged", "unreadable"]
    .map((key) => (body[key] ?? []).map(({ from, to }) => spanOf(address, from, to)));
  return { recorded, gaps, doubts, damage, unreadable };
}

/** Plays a span as clips that start at `cutsMs`, and asks for its coverage. The findings are about the answers. */
export async function listen(address: Address, span: Span, cutsMs: number[] = []) {
  const samples = new Int16Array((span.toMs - span.fromMs) * SAMPLES_A_MS);
  const findings: Finding[] = [];
  const edges = [span.fromMs, ...cutsMs, span.toMs];
  for (const [index, toMs] of edges.slice(1).entries()) {
    const clip = { fromMs: edges[index], toMs };
    const fail = (detail: string) => findings.push({ ...clip, kind: "bad answer", detail });
    const response = await get(clipUrl(address, clip));
    const bytes = await response.bytes().catch((error) => void fail(`it broke off: ${error.message}`));
    if (response.status === 404 || !bytes) continue;
    if (!response.ok) {
      fail(`${response.status} ${new TextDecoder().decode(bytes)}`);
      continue;
    }
    const decoded = await decode(bytes);
    const lengthMs = toMs - clip.fromMs;
    samples.set(decoded.subarray(0, lengthMs * SAMPLES_A_MS), (clip.fromMs - span.fromMs) * SAMPLES_A_MS);
    const decodedMs = decoded.length / SAMPLES_A_MS;
    if (Math.abs(decodedMs - lengthMs) > 150) {
      fail(`a clip of ${inSeconds(lengthMs)} lasts ${inSeconds(decodedMs)}`);
    }
    const { gaps, doubts } = await coverage(address, clip);
    for (
      const [header, spans, mostListed] of [["Aircheck-Gaps", gaps, 40], [
        "Aircheck-Doubtful",
        doubts,
        6,
      ]] as const
    ) {
      const listed = (response.headers.get(header)?.split(", ") ?? [])
        .map((pair) => spanOf(address, ...pair.split("/") as [string, string]));
      const unlistedMs = totalMs(mergeSpans(spans).flatMap((span) => subtractSpans(span, listed)));
      if (unlistedMs > 200 && listed.length < mostListed) {
        fail(`${header} leaves out ${inSeconds(unlistedMs)} that coverage has`);
      }
    }
  }
  return { heard: hear(samples, span.fromMs), findings, ...await coverage(address, span) };
}

/** What the second and third candidates of a span play. */
export async function listenBehind(address: Address, span: Span) {
  const heard = [];
  for (const candidate of [2, 3]) {
    const response = await get(`${clipUrl(address, span)}&candidate=${candidate}`);
    const bytes = await response.bytes();
    if (!response.ok) break;
    heard.push(...hear(await decode(bytes), span.fromMs));
  }
  return heard;
}

/**
 * What a player hears when it opens the 24-hour stream at `fromMs` and seeks to `targetMs`. Like GStreamer, it obeys
 * the seek table of an Info frame, and otherwise goes by the bitrate. Undefined if the stream has no single bitrate.
 */
export async function seek(address: Address, fromMs: number, targetMs: number) {
  const url = `${address.server}/${address.id}/${instant(address, fromMs)}`;
  const opening = await get(url, { Range: "bytes=0-999" });
  const head = await opening.bytes();
  const at = new TextDecoder("latin1").decode(head).indexOf("Info");
  if (opening.status !== 206 || at < 0) return undefined;
  const total = Number(opening.headers.get("Content-Range")!.split("/")[1]);
  const { toMs } = spanOf(address, ...opening.headers.get("Aircheck-Span")!.split("/") as [string, string]);
  let share = (targetMs - fromMs) / (toMs - fromMs);
  if (head[at + 7] & 4) {
    const table = [...head.subarray(at + 16, at + 116), 256];
    const percent = Math.floor(share * 100);
    share = (table[percent] + (table[percent + 1] - table[percent]) * (share * 100 - percent)) / 256;
  }
  const start = Math.round(share * total);
  const response = await get(url, { Range: `bytes=${start}-${start + 12_000}` });
  return hear(await decode(await response.bytes()), targetMs);
}
