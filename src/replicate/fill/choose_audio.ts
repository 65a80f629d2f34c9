// Which of a donor's audio is taken: none that fails its checksum, and no dead air where another donor has sound.
import { findDeadAir, hasSound } from "../../analysis/levels/find_dead_air.ts";
import type { Recording } from "../../archive/recording.ts";
import { samplesPerFrame } from "../../audio/mpeg/frame.ts";
import { messageOf } from "../../base/errors.ts";
import { log } from "../../base/log.ts";
import { mergeSpans, overlapOf, type Span, subtractSpans } from "../../time/span.ts";
import type { Channel } from "../../timeline/channel.ts";
import { findStretches } from "../../timeline/stretches.ts";
import type { Donor } from "../donor.ts";
import { MIN_GAP_MS, type Target } from "../target.ts";

/** The parts of `span` that are to be taken from one of a donor's recordings: `[span]` itself if all of it is. */
export type Chooser = (recording: Recording, span: Span) => Promise<Span[]>;

/** A donor as a channel that can be played. */
export function asChannel(target: Target, { catalog }: Donor): Channel {
  return { ...target, catalog };
}

/** Where in `span` a donor has sound, in recordings that pass their checksums. */
export async function soundOf(
  target: Target,
  donor: Donor,
  span: Span,
  signal?: AbortSignal,
): Promise<Span[]> {
  const channel = asChannel(target, donor);
  const deadAir = await findDeadAir(channel, span, target.deadAir, signal);
  const sound: Span[] = [];
  for (const stretch of await findStretches(donor.catalog, span)) {
    const parts = subtractSpans(overlapOf(stretch, span), deadAir);
    if (parts.length > 0 && await donor.isIntact(stretch.recording, signal)) sound.push(...parts);
  }
  const heard: Span[] = [];
  for (const part of mergeSpans(sound)) {
    // A short gap cannot hold the length of sound that is normally needed to tell sound from a click.
    const isShortGap = part.toMs - part.fromMs > span.toMs - span.fromMs - MIN_GAP_MS;
    const fromMs = isShortGap ? Math.min(part.fromMs, part.toMs - target.deadAir.afterMs) : part.fromMs;
    if (await hasSound(channel, { ...part, fromMs }, target.deadAir.thresholdDb)) heard.push(part);
  }
  return heard;
}

/** The nearest edge of a frame, so that our own frames are copied whole. */
export function onFrameEdge({ layout: { runs: [run] }, startMs }: Recording, timeMs: number): number {
  const frameMs = (run.kind === "mpeg" ? samplesPerFrame(run.format) : 1) * 1000 / run.format.sampleRate;
  return startMs + Math.round((timeMs - startMs) / frameMs) * frameMs;
}

/** The parts of `span` in which `donor` has dead air and one of `others` has sound. */
export async function betterElsewhere(
  target: Target,
  donor: Donor,
  others: readonly Donor[],
  span: Span,
  signal?: AbortSignal,
): Promise<Span[]> {
  if (others.length === 0) return [];
  // Audio that cannot be judged is still better than a gap.
  const passOver = ({ location }: Donor) => (error: unknown): Span[] => {
    signal?.throwIfAborted();
    log.warn(`Cannot tell whether ${location} has dead air: ${messageOf(error)}`);
    return [];
  };
  const better: Span[] = [];
  const deadAir = await findDeadAir(asChannel(target, donor), span, target.deadAir, signal)
    .catch(passOver(donor));
  for (const dead of deadAir) {
    for (const other of others) {
      better.push(...await soundOf(target, other, overlapOf(dead, span), signal).catch(passOver(other)));
    }
  }
  return mergeSpans(better);
}

/** Chooses which of `donor`'s audio to take. `others` are the later donors. `onDamage` is called for refused audio. */
export function chooserFor(
  target: Target,
  donor: Donor,
  others: readonly Donor[],
  onDamage: (recording: Recording, span: Span) => void,
  signal?: AbortSignal,
): Chooser {
  return async (recording, span) => {
    if (!await donor.isIntact(recording, signal)) {
      onDamage(recording, span);
      return [];
    }
    const snap = (ms: number): number =>
      ms - span.fromMs < MIN_GAP_MS || span.toMs - ms < MIN_GAP_MS ? ms : onFrameEdge(recording, ms);
    const better = (await betterElsewhere(target, donor, others, span, signal))
      .map(({ fromMs, toMs }) => ({ fromMs: snap(fromMs), toMs: snap(toMs) }));
    if (better.length === 0) return [span];
    return subtractSpans(span, better).filter(({ fromMs, toMs }) => toMs - fromMs >= MIN_GAP_MS);
  };
}
