// The live edge as HLS. A segment's number is its time, so a player may stay for ever.
// Segment n starts with the frame heard at n × SEGMENT_MS. Neighbouring segments compute the same boundary.
import { sampleAt } from "../audio/grid.ts";
import { type MpegFormat, samplesPerFrame } from "../audio/mpeg/frame.ts";
import { AircheckError } from "../base/errors.ts";
import { altersSamples, needsWholeSpan, type Processing } from "../render/processing.ts";
import { EPSILON_MS, SECOND_MS, type Span } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { findCoverage, firstRecording, lastRecording } from "../timeline/coverage.ts";
import { findLiveEdge } from "../timeline/live_edge.ts";
import { type Piece, piecesDurationMs } from "../timeline/piece.ts";
import { frameOrigin, isCopyable, placeFrames, type Placement } from "../timeline/place_frames.ts";
import { planPieces } from "../timeline/plan.ts";
import { assertReadable } from "../timeline/unreadable.ts";
import { renderAheadMs } from "./body.ts";
import { chooseFormat } from "./choose_format.ts";
import { pacedEdgeMs } from "./hls_pace.ts";
import type { Playlist } from "./hls_playlist.ts";
import { type Segment, stampedSlices } from "./hls_segment.ts";
import { mpegPacker } from "./mpeg_packer.ts";
import { noAudioError } from "./no_audio.ts";

const SEGMENT_MS = 2 * SECOND_MS;
/** A butt-join between another program's files can make a segment up to a second longer. */
const TARGET_SECONDS = 3;
const LISTED_SEGMENTS = 15;
/** Extra audio around a segment, to detect joins and to warm up an encoder. */
const CONTEXT_MS = 2 * SECOND_MS;

/** The time that a live segment stands for. */
export function liveSegmentSpan(sequence: number): Span {
  return { fromMs: sequence * SEGMENT_MS, toMs: (sequence + 1) * SEGMENT_MS };
}

async function liveSettledMs(channel: Channel, processing: Processing): Promise<number> {
  if (needsWholeSpan(processing)) {
    throw new AircheckError(
      "invalid",
      "speed and loudness need a span that is recorded, so live cannot have them",
    );
  }
  const nowMs = channel.clock.nowMs() + channel.catalog.offsetMs;
  const edge = await findLiveEdge(channel);
  if (!edge) throw await noAudioError(channel, { fromMs: nowMs - SEGMENT_MS, toMs: nowMs });
  return edge.settledMs;
}

function sequenceAt(edgeMs: number, processing: Processing): number {
  return Math.floor((edgeMs - renderAheadMs(processing)) / SEGMENT_MS);
}

/** The number of the first segment that is not yet listed. */
export async function liveSequenceEnd(channel: Channel, processing: Processing): Promise<number> {
  return sequenceAt(await pacedEdgeMs(channel, await liveSettledMs(channel, processing)), processing);
}

/** The playlist of the segments just before `sequenceEnd`. */
export function livePlaylist(sequenceEnd: number, uriOf: (sequence: number) => string): Playlist {
  const first = sequenceEnd - LISTED_SEGMENTS;
  const entries = Array.from({ length: LISTED_SEGMENTS }, (_, index) => ({
    uri: uriOf(first + index),
    durationMs: SEGMENT_MS,
    startMs: index === 0 ? first * SEGMENT_MS : undefined,
  }));
  return { entries, targetSeconds: TARGET_SECONDS, liveSequence: first };
}

/** Silence takes the format of the audio next to it, so that a player meets no change. */
async function formatOf(
  channel: Channel,
  pieces: readonly Piece[],
  span: Span,
  processing: Processing,
): Promise<MpegFormat> {
  let audio = pieces;
  if (!pieces.some((piece) => piece.kind === "audio")) {
    const nearest = await lastRecording(channel.catalog, span.toMs) ?? await firstRecording(channel.catalog);
    if (!nearest) throw await noAudioError(channel, span);
    audio = await planPieces(channel.catalog, { fromMs: nearest.startMs, toMs: nearest.endMs });
  }
  return chooseFormat(audio, { ...span, container: "mp3", processing }) as MpegFormat;
}

/** The sample that is heard at `timeMs`, counted from the start of frame 0. */
function sampleHeardAt(
  timeMs: number,
  pieces: readonly Piece[],
  placements: readonly Placement[],
  format: MpegFormat,
  origin: number,
): number {
  const index = pieces.findLastIndex((piece) => piece.fromMs <= timeMs + EPSILON_MS);
  const piece = pieces[index];
  const samplesOf = (ms: number): number => Math.round(ms * format.sampleRate / 1000);
  const intoMs = Math.min(timeMs - piece.fromMs, piece.durationMs);
  const copy = placements.find((placement) => placement.copy?.stored === piece)?.copy;
  return copy && piece.kind === "audio"
    ? piece.fromSample + samplesOf(intoMs) - copy.shift * samplesPerFrame(format)
    : samplesOf(piecesDurationMs(pieces.slice(0, index)) + intoMs) - origin;
}

/** One live segment, which must be whole by now. */
export async function liveSegment(
  channel: Channel,
  sequence: number,
  processing: Processing,
): Promise<Segment> {
  if (sequence >= sequenceAt(await liveSettledMs(channel, processing), processing)) {
    throw new AircheckError("not-found", `Segment ${sequence} has not been recorded yet`);
  }
  const { fromMs, toMs } = liveSegmentSpan(sequence);
  const span = { fromMs: fromMs - CONTEXT_MS, toMs: toMs + CONTEXT_MS };
  const isAltered = altersSamples(processing);
  const pieces = await planPieces(channel.catalog, span, isAltered ? "samples" : "frames");
  if (pieces.some((piece) => piece.kind === "gap")) {
    assertReadable(channel, (await findCoverage(channel.catalog, { fromMs, toMs })).unreadable);
  }
  const format = await formatOf(channel, pieces, span, processing);
  const size = samplesPerFrame(format);
  const isCopied = !isAltered && pieces.some((piece) => isCopyable(piece, format));
  // Frames that are made and not copied lie on the epoch grid, which every segment can work out alone.
  const origin = isCopied ? frameOrigin(pieces, format) : -(sampleAt(span.fromMs, format.sampleRate) % size);
  const placements = isCopied ? placeFrames(pieces, format, origin) : [];
  const [start, end] = [fromMs, toMs].map((timeMs) =>
    sampleHeardAt(timeMs, pieces, placements, format, origin)
  );
  const [from, to] = [Math.floor(start / size), Math.floor(end / size)];
  const msOf = (samples: number): number => samples * 1000 / format.sampleRate;
  const frames = await mpegPacker(format, processing).pack(pieces, msOf(origin + from * size), to - from);
  return { span, slices: stampedSlices(fromMs - msOf(start - from * size), frames) };
}
