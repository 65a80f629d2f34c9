import { AircheckError } from "../base/errors.ts";
import { altersSamples, needsWholeSpan } from "../render/processing.ts";
import { formatDuration } from "../time/format.ts";
import { DAY_MS, MINUTE_MS, SECOND_MS, type Span } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { checkStretches } from "../timeline/check_stretches.ts";
import { type Coverage, coverageOf, partsWithin } from "../timeline/coverage.ts";
import { piecesToEdge } from "../timeline/follow.ts";
import { findLiveEdge, nextSettledMs } from "../timeline/live_edge.ts";
import type { Piece } from "../timeline/piece.ts";
import { type Joining, layPieces, surveyToPlay } from "../timeline/plan.ts";
import { bytesSlice, slicesLength } from "../timeline/slice.ts";
import type { Survey } from "../timeline/stretches.ts";
import { assertReadable } from "../timeline/unreadable.ts";
import type { Material } from "./body.ts";
import { chooseFormat, type OutputFormat } from "./choose_format.ts";
import { entityTagOf } from "./entity_tag.ts";
import { fileNameOf } from "./labels.ts";
import { mpegBody } from "./mpeg_body.ts";
import { noAudioError } from "./no_audio.ts";
import type { Answer, AudioRequest } from "./request.ts";
import { wavBody } from "./wav_body.ts";

/** How far the continuous stream reaches. */
export const STREAM_MS = DAY_MS;

/** The longest clip. */
export const MAX_CLIP_MS = 31 * DAY_MS;

/** A clip that ends this soon is waited for whole, which makes it an ordinary settled answer. */
const NEARLY_OVER_MS = 2 * SECOND_MS;
/** A live answer takes its format and its frame grid from this much audio. */
const BEARINGS_MS = 250;

/** The span that a request reaches over, checked against the limits. */
export function requestedSpan(
  { fromMs, toMs = fromMs + STREAM_MS }: Pick<AudioRequest, "fromMs" | "toMs">,
): Span {
  if (!(toMs - fromMs >= 0.999)) {
    throw new AircheckError("invalid", "A clip must be at least a millisecond long");
  }
  if (toMs - fromMs > MAX_CLIP_MS) {
    const length = toMs - fromMs < 1e15 ? formatDuration(toMs - fromMs) : "far more";
    throw new AircheckError("invalid", `A clip may span 31 days at most, and this one is ${length}`);
  }
  return { fromMs, toMs };
}

/** The time up to which the channel is settled, after waiting for audio that is needed and about to come. */
async function awaitEdge(channel: Channel, request: AudioRequest, span: Span): Promise<number> {
  const nowMs = channel.clock.nowMs() + channel.catalog.offsetMs;
  // The live edge is never further back than this, so old spans need not inspect the newest files.
  if (span.toMs < nowMs - 15 * MINUTE_MS) return Infinity;
  let settledMs = (await findLiveEdge(channel))?.settledMs ?? Infinity;
  const neededMs = span.toMs < nowMs + NEARLY_OVER_MS ? span.toMs : span.fromMs + BEARINGS_MS;
  if (!request.follow || neededMs > nowMs + MINUTE_MS) return settledMs;
  while (settledMs < neededMs) {
    request.signal?.throwIfAborted();
    settledMs = await nextSettledMs(channel);
  }
  return settledMs;
}

function withoutUnwantedGaps(pieces: Piece[], request: AudioRequest): Piece[] {
  if (request.skipGaps) return pieces.filter((piece) => piece.kind === "audio");
  return request.toMs === undefined
    ? pieces.slice(0, pieces.findLastIndex((piece) => piece.kind === "audio") + 1)
    : pieces;
}

async function checkedSurvey({ catalog }: Channel, request: AudioRequest, span: Span): Promise<Survey> {
  const survey = await surveyToPlay(catalog, span, request.candidate);
  // The stream must start at once, and tells nothing of audio that is hours away.
  const isSound = request.toMs === undefined ||
    await checkStretches(survey.stretches, span, request.isFetchedWhole);
  return isSound ? survey : await surveyToPlay(catalog, span, request.candidate);
}

/** A resolved request, before any bytes are laid out. */
export interface Gathered {
  readonly material: Material;
  readonly format: OutputFormat;
  /** Of the part that is not still to come. */
  readonly coverage: Coverage;
  /** None of the span lies past the live edge, so the same request will give the same audio. */
  readonly isSettled: boolean;
}

/** Finds the pieces that a request plays, and the format to play them in. */
export async function gatherMaterial(channel: Channel, request: AudioRequest): Promise<Gathered> {
  const wanted = requestedSpan(request);
  const settledMs = await awaitEdge(channel, request, wanted);
  const { processing = {} } = request;
  const isSettled = wanted.toMs <= settledMs;
  let isLive = !!request.follow && !isSettled && !request.skipGaps && !needsWholeSpan(processing) &&
    (request.candidate ?? 1) === 1;
  let known = { fromMs: wanted.fromMs, toMs: isLive ? Math.max(wanted.fromMs, settledMs) : wanted.toMs };
  const survey = await checkedSurvey(channel, request, known);
  const { stretches } = survey;
  let coverage = coverageOf(channel.catalog, survey, known);
  if (coverage.unreadable.length > 0 && !request.silencesUnreadable) {
    const toMs = coverage.unreadable[0].fromMs;
    const hasAudioBefore = coverage.spans[0]?.fromMs < toMs - SECOND_MS;
    if (request.toMs !== undefined || !hasAudioBefore) assertReadable(channel, coverage.unreadable);
    // The stream ends there, as it does with the last audio.
    [isLive, known] = [false, { fromMs: wanted.fromMs, toMs }];
    coverage = coverageOf(channel.catalog, survey, known);
  }
  const plan = async (joining: Joining): Promise<Piece[]> =>
    isLive
      ? await piecesToEdge(channel, known.fromMs, known.toMs, joining, request.silencesUnreadable)
      : withoutUnwantedGaps(layPieces(stretches, known, joining), request);

  let pieces = await plan("frames");
  if (coverage.spans.length === 0 || !pieces.some((piece) => piece.kind === "audio")) {
    assertReadable(channel, coverage.unreadable);
    throw await noAudioError(channel, wanted, { damaged: coverage.damaged, candidate: request.candidate });
  }
  const format = chooseFormat(pieces, request);
  if (format.codec === "wav" || altersSamples(processing)) pieces = await plan("samples");
  const lagMs = channel.clock.nowMs() + channel.catalog.offsetMs - settledMs;
  const live = isLive ? { durationMs: wanted.toMs - wanted.fromMs, lagMs: Math.max(0, lagMs) } : undefined;
  return { material: { channel, request, pieces, live }, format, coverage, isSettled };
}

/** Resolves a request to slices. Only a few frames are read, unless a loudness must be measured. */
export async function openAnswer(channel: Channel, request: AudioRequest): Promise<Answer> {
  const { material, format, coverage, isSettled } = await gatherMaterial(channel, request);
  const wanted = requestedSpan(request);
  const isLive = !!material.live;
  const body = await (format.codec === "wav" ? wavBody(material, format) : mpegBody(material, format));

  const endsEarly = request.toMs === undefined && !isLive;
  const span = endsEarly ? { fromMs: wanted.fromMs, toMs: coverage.spans.at(-1)!.toMs } : wanted;
  const slices = [...body.header.map(bytesSlice), ...body.audio];
  return {
    container: format.codec,
    contentType: format.codec === "wav" ? "audio/wav" : "audio/mpeg",
    fileName: fileNameOf(channel, span.fromMs, format.codec),
    span,
    ...coverage,
    gaps: coverage.gaps.filter((gap) => gap.fromMs < span.toMs),
    damaged: partsWithin(coverage.damaged, [span]),
    slices,
    headerSlices: body.header.length,
    byteLength: slicesLength(slices),
    isRendered: body.isRendered,
    isLive,
    etag: isSettled && coverage.unreadable.length === 0 ? await entityTagOf(material, body) : undefined,
  };
}

/** Where `live` starts: far enough behind the edge to fill a player's buffer at once. */
export async function liveStart(channel: Channel): Promise<number> {
  const nowMs = channel.clock.nowMs() + channel.catalog.offsetMs;
  const edge = await findLiveEdge(channel);
  if (!edge) throw await noAudioError(channel, { fromMs: nowMs - 3 * SECOND_MS, toMs: nowMs });
  return Math.floor((Math.min(nowMs, edge.settledMs) - 2 * SECOND_MS) / SECOND_MS) * SECOND_MS;
}
