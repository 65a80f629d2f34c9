import type { Recording } from "../../archive/recording.ts";
import { messageOf } from "../../base/errors.ts";
import { log } from "../../base/log.ts";
import { mergeSpans, overlapOf, type Span, subtractSpans, totalMs } from "../../time/span.ts";
import type { Donor } from "../donor.ts";
import { MIN_GAP_MS, type Target } from "../target.ts";
import { type Chooser, chooserFor } from "./choose_audio.ts";
import type { Filled } from "./write_patch.ts";

/** The result of filling some gaps. */
export interface FillReport {
  readonly filled: Filled[];
  /** What no donor gave. */
  readonly missing: Span[];
  /** A line for each donor that could not be used to the end. */
  readonly failures: string[];
  /** A line for each recording that fails its checksum, if no other donor supplied its audio. */
  readonly damage: string[];
}

/** Fills what one donor has of one gap. */
export type Filler = (donor: Donor, gap: Span, choose: Chooser) => AsyncIterable<Filled>;

/** A donor that fails for this many gaps in a row counts as unreachable. Fewer failures may just be bad files. */
const MAX_FAILURES_IN_A_ROW = 3;

/** Offers the gaps to each donor in turn, newest first, since the newest audio is the most asked for. */
export async function fillGaps(
  target: Target,
  gaps: readonly Span[],
  donors: readonly Donor[],
  fill: Filler,
  signal?: AbortSignal,
): Promise<FillReport> {
  const filled: Filled[] = [];
  const failures: string[] = [];
  let missing = [...gaps];
  const refused: (Span & { source: string })[] = [];
  const refuse = ({ store, path }: Recording, span: Span): void =>
    void refused.push({ ...span, source: `${store.location}/${path}` });
  for (const donor of gaps.length > 0 ? donors : []) donor.catalog.invalidate();
  for (const [index, donor] of donors.entries()) {
    if (missing.length === 0) break;
    const choose = chooserFor(target, donor, donors.slice(index + 1), refuse, signal);
    let failure = await donor.failure();
    let failuresInARow = 0;
    for (const gap of failure ? [] : missing.toReversed()) {
      try {
        for await (const added of fill(donor, gap, choose)) filled.push(added);
        failuresInARow = 0;
      } catch (error) {
        failure = `Cannot copy from ${donor.location}: ${messageOf(error)}`;
        if (signal?.aborted || ++failuresInARow === MAX_FAILURES_IN_A_ROW) break;
      }
    }
    signal?.throwIfAborted();
    if (failure) failures.push(failure);
    const covered = mergeSpans(filled);
    missing = missing.flatMap((gap) => subtractSpans(gap, covered))
      .filter((gap) => gap.toMs - gap.fromMs >= MIN_GAP_MS);
  }
  const damage: string[] = [];
  for (const [source, spans] of Map.groupBy(refused, ({ source }) => source)) {
    const fault = `${source} does not match its checksum, so it was not copied`;
    const isNeeded = spans.some((span) =>
      missing.some((gap) => totalMs([overlapOf(span, gap)]) >= MIN_GAP_MS)
    );
    if (isNeeded) damage.push(`${fault}. No other donor has its audio: restore it, or copy it by hand`);
    else log.warn(fault);
  }
  return { filled: filled.sort((a, b) => a.fromMs - b.fromMs), missing, failures, damage };
}
