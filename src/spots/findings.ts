// What a search for spots answers.
import type { Verdict } from "../analysis/prints/judge.ts";
import { formatSpan } from "../time/format.ts";
import type { Span } from "../time/span.ts";

/** One time that a spot was heard. Its span is the part that aired. */
export interface Airing extends Span {
  readonly spot: string;
  readonly verdict: Verdict;
  /** How many times as fast as the spot's own audio it played. */
  readonly speed: number;
  /** Other cuts that it may equally have been, since the part in which they differ did not air. */
  readonly also: readonly string[];
  /** If it was cut short: the part that aired, in the spot's own time. */
  readonly part?: Span;
  /** What was not heard of it falls where nothing could be searched, so that may have aired too. */
  readonly isRestUnsearched?: boolean;
  /** It aired, but the time of its recording is in question. */
  readonly isDoubtful?: boolean;
}

/** A span in which an airing would not have been found. */
export interface Unsearched extends Span {
  readonly reason: "not-recorded" | "damaged" | "unreadable";
  readonly detail?: string;
}

/** The result of a search. */
export interface SpotFindings extends Span {
  /** The names of the spots that were asked for. */
  readonly spots: readonly string[];
  readonly airings: readonly Airing[];
  /** Airings that began like one of the spots, and proved to be another saved cut. */
  readonly otherCuts: readonly Airing[];
  readonly unsearched: readonly Unsearched[];
}

/** An airing as the API and `find --json` give it. */
export interface AiringJson {
  readonly spot: string;
  readonly from: string;
  readonly to: string;
  readonly verdict: Verdict;
  readonly speed: number;
  readonly also: readonly string[];
  /** In seconds from the spot's start. */
  readonly part?: { readonly from: number; readonly to: number };
  readonly rest_unsearched?: true;
  readonly doubtful?: true;
}

/** The result as the API and `find --json --full` give it. */
export interface FindingsJson {
  readonly from: string;
  readonly to: string;
  readonly airings: readonly AiringJson[];
  readonly other_cuts: readonly AiringJson[];
  readonly unsearched: readonly (Pick<Unsearched, "reason" | "detail"> & { from: string; to: string })[];
}

function formatAiring(airing: Airing, timeZone: string): AiringJson {
  const { spot, verdict, speed, also, part, isRestUnsearched } = airing;
  const seconds = (ms: number): number => Math.round(ms / 100) / 10;
  return {
    spot,
    ...formatSpan(airing, timeZone),
    verdict,
    speed,
    also,
    ...part && { part: { from: seconds(part.fromMs), to: seconds(part.toMs) } },
    ...isRestUnsearched && { rest_unsearched: true },
    ...airing.isDoubtful && { doubtful: true },
  };
}

/** Writes the times in RFC 3339 with the station's offset. */
export function formatFindings(findings: SpotFindings, timeZone: string): FindingsJson {
  return {
    ...formatSpan(findings, timeZone),
    airings: findings.airings.map((airing) => formatAiring(airing, timeZone)),
    other_cuts: findings.otherCuts.map((airing) => formatAiring(airing, timeZone)),
    unsearched: findings.unsearched.map(({ reason, detail, ...span }) => ({
      ...formatSpan(span, timeZone),
      reason,
      detail,
    })),
  };
}
