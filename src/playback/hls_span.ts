// A span as HLS: the frames of its MP3, a few seconds to a segment. Like the stream, a span that reaches past the live
// edge is listed whole, and each segment waits for its audio. In a growing list, players would jump to the end.
import { type MpegFormat, samplesPerFrame } from "../audio/mpeg/frame.ts";
import { AircheckError } from "../base/errors.ts";
import { altersSamples } from "../render/processing.ts";
import { DAY_MS, MINUTE_MS, SECOND_MS } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import type { Packer } from "../timeline/follow.ts";
import { nextSettledMs } from "../timeline/live_edge.ts";
import { packFrames, silentFrames } from "../timeline/pack_frames.ts";
import { piecesDurationMs } from "../timeline/piece.ts";
import { frameOrigin, leadFrames } from "../timeline/place_frames.ts";
import type { Slice } from "../timeline/slice.ts";
import type { Material } from "./body.ts";
import type { Playlist } from "./hls_playlist.ts";
import { type Segment, stampedSlices } from "./hls_segment.ts";
import { inOneMode } from "./lead_in.ts";
import { encoderOf, mpegPacker } from "./mpeg_packer.ts";
import { gatherMaterial, requestedSpan } from "./open_answer.ts";
import type { AudioRequest } from "./request.ts";

interface Cut {
  readonly material: Material;
  readonly format: MpegFormat;
  readonly packer: Packer;
  /** Where frame 0 starts in the pieces: at their start, or less than a frame before. */
  readonly origin: number;
  readonly frameCount: number;
  readonly segmentFrames: number;
}

const SEGMENT_SECONDS = 6;
const MAX_SPAN_MS = 2 * DAY_MS;
/** The timestamp of frame 0. It leaves room for the frames that lead in. */
const FIRST_TIMESTAMP_MS = SECOND_MS;
const MAX_CARRIER_FRAMES = 2;
const MAX_WAIT_MS = MINUTE_MS;

async function cutOf(channel: Channel, request: AudioRequest): Promise<Cut> {
  const { fromMs, toMs } = requestedSpan(request);
  if (toMs - fromMs > MAX_SPAN_MS) throw new AircheckError("invalid", "A playlist may span 48 hours at most");
  const gathered = await gatherMaterial(channel, { ...request, container: "mp3", follow: true });
  const { material } = gathered;
  const format = gathered.format as MpegFormat;
  const { processing = {} } = request;
  const packer = mpegPacker(format, processing, request);
  const origin = altersSamples(processing) ? 0 : frameOrigin(material.pieces, format);
  const playedMs = (material.live?.durationMs ?? piecesDurationMs(material.pieces)) / (processing.speed ?? 1);
  const frameCount = Math.ceil(
    (Math.round(playedMs * format.sampleRate / 1000) - origin) / samplesPerFrame(format),
  );
  const segmentFrames = Math.round(SEGMENT_SECONDS * SECOND_MS / packer.unitMs);
  return { material, format, packer, origin, frameCount, segmentFrames };
}

/** The playlist of a span. */
export async function spanPlaylist(
  channel: Channel,
  request: AudioRequest,
  uriOf: (index: number) => string,
): Promise<Playlist> {
  const { packer, frameCount, segmentFrames } = await cutOf(channel, request);
  const keepsTime = !request.skipGaps && (request.processing?.speed ?? 1) === 1;
  const entries = Array.from({ length: Math.ceil(frameCount / segmentFrames) }, (_, index) => ({
    uri: uriOf(index),
    durationMs: Math.min(segmentFrames, frameCount - index * segmentFrames) * packer.unitMs,
    startMs: index === 0 && keepsTime ? request.fromMs : undefined,
  }));
  return { entries, targetSeconds: SEGMENT_SECONDS };
}

/** The first segment opens as a clip does, so that its first frame is heard whole. */
async function opening({ material: { pieces }, format, packer, origin }: Cut, to: number): Promise<Slice[]> {
  const from = -leadFrames(format);
  const window = { origin, from, to, earliest: from - MAX_CARRIER_FRAMES };
  const { slices, firstFrame } = await inOneMode(
    await packFrames(pieces, format, window, encoderOf(pieces, format)),
    format,
  );
  return stampedSlices(FIRST_TIMESTAMP_MS + firstFrame * packer.unitMs, slices);
}

/** One segment of a span, once its audio is there. One that lies over a minute ahead is silence, as in the stream. */
export async function spanSegment(channel: Channel, request: AudioRequest, index: number): Promise<Segment> {
  for (;; await nextSettledMs(channel)) {
    request.signal?.throwIfAborted();
    const cut = await cutOf(channel, request);
    const { material: { pieces, live }, format, packer, origin, frameCount, segmentFrames } = cut;
    const from = index * segmentFrames;
    const count = Math.min(segmentFrames, frameCount - from);
    if (count <= 0) throw new AircheckError("not-found", `This span has no segment ${index}`);
    const originMs = origin * 1000 / format.sampleRate;
    const skipMs = originMs + from * packer.unitMs;
    const span = { fromMs: pieces[0].fromMs, toMs: pieces.at(-1)!.fromMs + pieces.at(-1)!.durationMs };
    const stamped = (frames: readonly Slice[]): Segment => ({
      span,
      slices: stampedSlices(FIRST_TIMESTAMP_MS + from * packer.unitMs, frames),
    });
    if (live && skipMs > piecesDurationMs(pieces) + live.lagMs + MAX_WAIT_MS) {
      return stamped([silentFrames(format, count)]);
    }
    if (live && packer.unitsReady(pieces, originMs) < from + count) continue;
    if (index === 0 && !altersSamples(request.processing ?? {})) {
      return { span, slices: await opening(cut, count) };
    }
    return stamped(await packer.pack(pieces, skipMs, count));
  }
}
