import { messageOf } from "../../base/errors.ts";
import { mergeSpans, type Span, subtractSpans } from "../../time/span.ts";
import type { Donor } from "../donor.ts";
import { MIN_GAP_MS } from "../target.ts";
import type { Filled } from "./write_patch.ts";

/** What came of filling some gaps. */
export interface FillReport {
  readonly filled: Filled[];
  /** What no donor gave. */
  readonly missing: Span[];
  /** A line for each donor that could not be used to the end. */
  readonly failures: string[];
}

/** Fills what one donor has of one gap. */
export type Filler = (donor: Donor, gap: Span) => AsyncIterable<Filled>;

/** A donor that fails for this many gaps in a row has gone; fewer may be its bad files. */
const MAX_FAILURES_IN_A_ROW = 3;

/** Offers the gaps to each donor in turn, newest first, since the newest audio is the most asked for. */
export async function fillGaps(
  gaps: readonly Span[],
  donors: readonly Donor[],
  fill: Filler,
  signal?: AbortSignal,
): Promise<FillReport> {
  const filled: Filled[] = [];
  const failures: string[] = [];
  let missing = [...gaps];
  for (const donor of donors) {
    if (missing.length === 0) break;
    donor.catalog.invalidate();
    let failure = await donor.failure();
    let failuresInARow = 0;
    for (const gap of failure ? [] : missing.toReversed()) {
      try {
        for await (const added of fill(donor, gap)) filled.push(added);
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
  return { filled: filled.sort((a, b) => a.fromMs - b.fromMs), missing, failures };
}
