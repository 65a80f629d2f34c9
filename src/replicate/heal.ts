// Healing adds a recording for each part of a gap that a donor has. It changes none that is there.
import { DAY_MS, MINUTE_MS, type Span, totalMs } from "../time/span.ts";
import type { AudioPiece } from "../timeline/piece.ts";
import { planPieces } from "../timeline/plan.ts";
import { JOIN_MS } from "../timeline/stretches.ts";
import type { Donor } from "./donor.ts";
import { fillGaps, type FillReport } from "./fill/fill_gaps.ts";
import { cutPatch } from "./fill/patch.ts";
import { replaceDeadAir } from "./fill/replace_dead_air.ts";
import { type Filled, writePatch, writePatches } from "./fill/write_patch.ts";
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

/** Adds the donors' audio for `gaps`, whatever the channel has there. The caller holds `lockGaps`. */
export function patchGaps(
  target: Target,
  donors: readonly Donor[],
  gaps: readonly Span[],
  { dryRun, signal, onProgress }: Omit<HealOptions, "lateMs">,
): Promise<FillReport> {
  let doneMs = 0;
  return fillGaps(target, gaps, donors, async function* (donor, gap, choose): AsyncGenerator<Filled> {
    for await (const [piece, at] of piecesFor(donor, gap)) {
      const { recording } = piece;
      for (const part of await choose(recording, at)) {
        if (dryRun) yield { ...part, name: "", source: `${donor.location}/${recording.path}` };
        else if (part !== at) yield* writePatches(target, recording, part, signal);
        else yield await writePatch(target, await cutPatch(target, piece, at), signal);
        onProgress?.(doneMs += part.toMs - part.fromMs, totalMs(gaps));
      }
    }
  }, signal);
}

/** Fills the channel's gaps within `span` from the donors, the first one preferred. */
export async function heal(
  target: Target,
  donors: readonly Donor[],
  span: Span,
  options: HealOptions,
): Promise<FillReport> {
  const { lateMs, dryRun, signal } = options;
  using _lock = dryRun ? undefined : await lockGaps(target, signal);
  const settledMs = Math.max(await audioEndMs(target), presentMs(target) - lateMs - MINUTE_MS);
  const settled = { fromMs: span.fromMs, toMs: Math.min(span.toMs, settledMs) };
  const gaps = await findMissing(target, settled, signal);
  const report = await patchGaps(target, donors, gaps, options);
  if (dryRun) return report;
  const filled = [...report.filled, ...await replaceDeadAir(target, donors, settled, signal)];
  return { ...report, filled: filled.sort((a, b) => a.fromMs - b.fromMs) };
}
