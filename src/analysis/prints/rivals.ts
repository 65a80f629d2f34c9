// Cuts of one commercial share most of their audio, so an airing of one matches them all. Only what differs can decide.
import { countBits } from "../../audio/prints/prints.ts";
import type { Match } from "./judge.ts";
import { areOverlapping } from "./matcher.ts";

/** A match, and whose it is. */
export interface Claim<Spot> {
  readonly spot: Spot;
  readonly match: Match;
}

/** A quarter of a second. */
const CHUNK_WORDS = 8;
const FEWEST_BITS = 150;

/** A jingle inside a commercial airs with it, not in place of it. Cuts are nearer in length, as 15 s is to 60 s. */
function areRivals(a: Match, b: Match): boolean {
  const ratio = a.alignment.steps.length / b.alignment.steps.length;
  return Math.max(ratio, 1 / ratio) < 4.5 && areOverlapping(a, b);
}

function stepAt({ alignment: { first, steps } }: Match, at: number): number | undefined {
  return steps[at - first];
}

/** Whether the archive has the audio in which `own` differs from `other`. */
function hasOwnPart(words: Int32Array, own: Match, other: Match): boolean {
  const { variant } = own.alignment;
  let ownBits = 0, ownErrors = 0;
  for (let chunk = Math.ceil(own.from); chunk < own.to; chunk += CHUNK_WORDS) {
    let bits = 0, errors = 0, differences = 0;
    for (let at = chunk; at < Math.min(own.to, chunk + CHUNK_WORDS); at++) {
      const [step, otherStep] = [stepAt(own, at), stepAt(other, at)];
      if (step === undefined) continue;
      const [word, sure] = [variant.words[step], variant.sure[step]];
      bits += countBits(sure);
      errors += countBits((word ^ words[at]) & sure);
      differences += countBits(
        (word ^ (otherStep === undefined ? 0 : other.alignment.variant.words[otherStep])) & sure,
      );
    }
    if (differences > 0.25 * bits) [ownBits, ownErrors] = [ownBits + bits, ownErrors + errors];
  }
  return ownBits >= FEWEST_BITS && ownErrors < 0.25 * ownBits;
}

function beats(words: Int32Array, own: Match, other: Match): boolean {
  const [isOwnHeard, isOtherHeard] = [hasOwnPart(words, own, other), hasOwnPart(words, other, own)];
  if (isOwnHeard && isOtherHeard) return own.evidence > other.evidence;
  // A short cut that aired whole is a better account than the start of a long one.
  return isOwnHeard || (!isOtherHeard && own.verdict !== "cut-short" && other.verdict === "cut-short");
}

/** The airings, in order. Each is the claims that nothing tells apart, in the order in which they were given. */
export function settleClaims<Spot>(words: Int32Array, claims: readonly Claim<Spot>[]): Claim<Spot>[][] {
  const rivalsOf = (claim: Claim<Spot>, among: readonly Claim<Spot>[]): Claim<Spot>[] =>
    among.filter((other) => other.spot !== claim.spot && areRivals(claim.match, other.match));
  const standing = claims.filter((claim) =>
    !rivalsOf(claim, claims).some((other) => beats(words, other.match, claim.match))
  );
  const taken = new Set<Claim<Spot>>();
  const airings: Claim<Spot>[][] = [];
  for (const claim of standing) {
    if (taken.has(claim)) continue;
    const tied = [claim, ...rivalsOf(claim, standing).filter((other) => !taken.has(other))];
    for (const each of tied) taken.add(each);
    airings.push(tied);
  }
  return airings.sort(([a], [b]) => a.match.from - b.match.from);
}
