// Healing adds a recording for each part of a gap that a donor has. It changes none that is there.
import { DAY_MS, MINUTE_MS, type Span, totalMs } from "../time/span.ts";
import type { AudioPiece } from "../timeline/piece.ts";
import { planPieces } from "../timeline/plan.ts";
import { JOIN_MS } from "../timeline/stretches.ts";
import type { Donor } from "./donor.ts";
import { fillGaps, type FillReport } from "./fill/fill_gaps.ts";
import { cutPatch } from "./fill/patch.ts";
import { type Filled, writePatch } from "./fill/write_patch.ts";
import { audioEndMs, findMissing, lockGaps, MIN_GAP_MS, presentMs, type Target } from "./target.ts";

/** How to heal. */
export interface HealOptions {
  /** How long after its time the channel's own source may still write audio; infinite for a mirror. */
  readonly lateMs: number;
  /** Find the patches but write none. */
  readonly dryRun?: boolean;
  readonly signal?: AbortSignal;
  onProgress?(doneMs: number, totalMs: number): void;
}

/** The donor's audio for a gap, each piece with the span in which it is to play. */
async function* piecesFor({ catalog }: Donor, gap: Span): AsyncGenerator<[AudioPiece, Span]> {
  for (let fromMs = gap.fromMs; gap.toMs - fromMs >= MIN_GAP_MS;) {
    const planned = { fromMs, toMs: Math.min(gap.toMs, fromMs + DAY_MS) };
    const pieces = await planPieces(catalog, planned);
    let playedMs = 0;
    fromMs = planned.toMs;
    for (const piece of pieces) {
      const atMs = planned.fromMs + playedMs;
      playedMs += piece.durationMs;
      // Another program's files are laid end to end, but only while that keeps them within a second of their names.
      const hasDrifted = Math.abs(piece.fromMs - atMs) >= JOIN_MS;
      const isCutByPlan = piece === pieces.at(-1) && planned.toMs < gap.toMs;
      if (piece.kind === "audio" && atMs - planned.fromMs >= MIN_GAP_MS && (hasDrifted || isCutByPlan)) {
        fromMs = atMs;
        break;
      }
      const toMs = piece === pieces.at(-1) ? planned.toMs : planned.fromMs + playedMs;
      if (piece.kind === "audio") yield [piece, { fromMs: atMs, toMs }];
    }
  }
}

/** Fills the channel's gaps within `span` from the donors, the first one preferred. */
export async function heal(
  target: Target,
  donors: readonly Donor[],
  span: Span,
  { lateMs, dryRun, signal, onProgress }: HealOptions,
): Promise<FillReport> {
  using _lock = dryRun ? undefined : await lockGaps(target, signal);
  const settledMs = Math.max(await audioEndMs(target), presentMs(target) - lateMs - MINUTE_MS);
  const gaps = await findMissing(
    target,
    { fromMs: span.fromMs, toMs: Math.min(span.toMs, settledMs) },
    signal,
  );
  let doneMs = 0;
  return await fillGaps(gaps, donors, async function* (donor, gap): AsyncGenerator<Filled> {
    for await (const [piece, at] of piecesFor(donor, gap)) {
      yield dryRun
        ? { ...at, name: "", source: `${donor.location}/${piece.recording.path}` }
        : await writePatch(target, await cutPatch(target, piece, at), signal);
      onProgress?.(doneMs += piece.durationMs, totalMs(gaps));
    }
  }, signal);
}
