// The promise, checked for each tenth of a second: what was sent and thrown, against what the URLs gave back.
import { mergeSpans, type Span, subtractSpans, totalMs } from "../../src/time/span.ts";
import { CHORD_MS, FILLER, type Heard } from "./time_code.ts";

/** Some programme that a source sent. */
export interface Delivery extends Span {
  readonly sentMs: number;
  /** How late it may fairly be stored, because its connection never caught up. */
  readonly lateMs: number;
  /** The recorder was connected, and so got it. */
  readonly isTaken: boolean;
}

/** What a fault, or a starved machine, allows during a span. */
export type Excuse =
  /** The recorder may have no connection. What it was sent all the same, it still owes. */
  | "absence"
  /** What aired or arrived may be lost. */
  | "loss"
  /** What aired may be hidden by other audio, so long as it can be asked for. */
  | "hiding"
  /** Hidden audio may lie here. */
  | "overlap"
  /** The time of the audio may be reported as uncertain. */
  | "doubt"
  /** A jingle or a fallback file may play. */
  | "filler"
  /** Damage may be reported. */
  | "damage"
  /** No alarm can be expected. */
  | "no-alarm";

/** What really happened to a channel. */
export interface Truth {
  readonly span: Span;
  readonly voice: number;
  readonly toleranceMs: number;
  /** A gap that lasts longer than this needs an alarm. */
  readonly alarmAfterMs: number;
  readonly deliveries: readonly Delivery[];
  readonly excuses: readonly (Span & { readonly excuse: Excuse })[];
}

/** What the program says of it. */
export interface Evidence {
  readonly heard: readonly Heard[];
  /** The other candidates, where recordings overlap. */
  readonly hidden?: readonly Heard[];
  readonly gaps: readonly Span[];
  readonly doubts: readonly Span[];
  readonly damage: readonly Span[];
  /** The moments at which an alarm about the channel was seen to stand. */
  readonly alarmedMs: readonly number[];
}

/** A broken promise. */
export interface Finding extends Span {
  readonly kind: string;
  readonly detail: string;
}

/** A decoder needs a moment after a join, and a cut chord cannot be read. */
const EDGE_MS = 500;
/** The end of one connection and the start of the next meet only as exactly as each is placed. */
const LONGEST_SEAM_MS = 1000;
/** Doubt may reach this far beyond its cause. */
const DOUBT_MARGIN_MS = 15_000;
/** A recorder cannot have kept what came this soon before it died. */
const IN_FLIGHT_MS = 1500;

/** A length in seconds, for a finding's detail. */
export const inSeconds = (ms: number) => `${(ms / 1000).toFixed(1)} s`;

const lengthOf = ({ fromMs, toMs }: Span) => toMs - fromMs;
const widen = (spans: readonly Span[], ms: number) =>
  spans.map(({ fromMs, toMs }) => ({ fromMs: fromMs - ms, toMs: toMs + ms }));
const holds = (spans: readonly Span[], ms: number) =>
  spans.some(({ fromMs, toMs }) => fromMs <= ms && ms < toMs);
const without = (spans: readonly Span[], others: readonly Span[]) =>
  mergeSpans(spans).flatMap((span) => subtractSpans(span, others));
/** The spans that chords fill, given their starts. One unread chord between two does not part them. */
const filledBy = (startsMs: number[]) =>
  widen(mergeSpans(widen(startsMs.map((fromMs) => ({ fromMs, toMs: fromMs + CHORD_MS })), 70)), -70);

/** How a channel's time divides, and every broken promise in it. */
export function judge(truth: Truth, evidence: Evidence) {
  const { span, voice, toleranceMs, deliveries } = truth;
  const { heard, gaps, doubts, damage } = evidence;
  const excused = (...kinds: Excuse[]) => truth.excuses.filter(({ excuse }) => kinds.includes(excuse));
  const findings: Finding[] = [];
  const report = (kind: string, spans: Span[], overMs: number, describe: (span: Span) => string) => {
    for (const found of spans.filter((found) => lengthOf(found) > overMs)) {
      findings.push({ ...found, kind, detail: describe(found) });
    }
  };
  const firstIn = (chords: Heard[], { fromMs }: Span) => chords.find(({ atMs }) => atMs >= fromMs - 1)!;
  const placesOf = (chords: readonly Heard[]) => filledBy(chords.map(({ atMs }) => atMs));
  const seamMs = Math.min(LONGEST_SEAM_MS, toleranceMs + 2 * CHORD_MS);

  const lateness = new Map<number, number>();
  for (const { fromMs, toMs, lateMs } of deliveries) {
    for (let count = Math.floor(fromMs / CHORD_MS); count * CHORD_MS < toMs; count++) {
      lateness.set(count * CHORD_MS, Math.max(lateMs, lateness.get(count * CHORD_MS) ?? 0));
    }
  }
  const filler = widen(excused("filler"), toleranceMs);
  const isOnTime = (chord: Heard) => {
    if (chord.voice === FILLER) return holds(filler, chord.atMs);
    const errorMs = chord.atMs - chord.airedMs;
    return chord.voice === voice && errorMs >= -toleranceMs &&
      errorMs <= toleranceMs + (lateness.get(chord.airedMs) ?? 0);
  };
  const nearDoubt = widen(doubts, 2 * CHORD_MS);
  const wrong = heard.filter((chord) =>
    !isOnTime(chord) && !([voice, FILLER].includes(chord.voice) && holds(nearDoubt, chord.atMs))
  );
  report("wrong audio", placesOf(wrong), 1.5 * CHORD_MS, (found) => {
    const { voice: played, atMs, airedMs } = firstIn(wrong, found);
    if (played !== voice) return played === FILLER ? "the fallback plays" : "another channel plays";
    return `plays ${inSeconds(Math.abs(atMs - airedMs))} ${
      atMs > airedMs ? "late" : "early"
    }, with no doubt reported`;
  });

  const programme = heard.filter((chord) => chord.voice === voice);
  const firstPlaces = new Map(programme.toReversed().map(({ airedMs, atMs }) => [airedMs, atMs]));
  const repeats = programme.filter(({ airedMs, atMs }) => atMs - firstPlaces.get(airedMs)! > 2 * CHORD_MS);
  report("stored twice", placesOf(repeats), seamMs, (found) => {
    return `it also plays at ${inSeconds(firstPlaces.get(firstIn(repeats, found).airedMs)!)}`;
  });

  const losses = excused("loss").map(({ fromMs, toMs }) => ({ fromMs: fromMs - IN_FLIGHT_MS, toMs }));
  const taken = deliveries.filter(({ isTaken, sentMs }) => isTaken && !holds(losses, sentMs));
  // What aired at the very edges may rightly be stored just outside the span.
  const outside = subtractSpans({ fromMs: -Infinity, toMs: Infinity }, widen([span], -toleranceMs - EDGE_MS));
  const owed = without([...subtractSpans(span, excused("absence")), ...taken], [
    ...losses,
    ...outside,
    ...widen(damage, toleranceMs),
    ...deliveries.filter(({ sentMs }) => holds(losses, sentMs)),
  ]);
  const hiding = excused("hiding");
  const hidden = evidence.hidden?.filter((chord) => chord.voice === voice && holds(hiding, chord.airedMs)) ??
    [];
  const missing = without(owed, filledBy([...programme, ...hidden].map(({ airedMs }) => airedMs)));
  report("missing audio", missing, seamMs, (found) => {
    const wasTaken = totalMs(subtractSpans(found, taken)) < lengthOf(found) / 2;
    return wasTaken ? "it was delivered to a healthy recorder" : "the source was there to be recorded";
  });

  const sound = placesOf(heard);
  const silence = subtractSpans(span, [...sound, ...gaps, ...damage]);
  report("unreported gap", silence, EDGE_MS, () => "nothing plays, and coverage says that it is recorded");
  report("false gap", without(gaps, subtractSpans(span, sound)), EDGE_MS, () => "audio plays in it");

  const unnoticed = without(gaps, excused("no-alarm", "damage"))
    .filter((gap) => !evidence.alarmedMs.some((ms) => holds(widen([gap], 2000), ms)));
  report("no alarm", unnoticed, truth.alarmAfterMs, () => "a gap lasted and nobody was told");

  const causes = widen(excused("doubt"), DOUBT_MARGIN_MS);
  report("needless doubt", without(doubts, causes), 0, () => "no fault was near");
  report("needless damage", without(damage, widen(excused("damage"), 2000)), 0, () => "nothing was damaged");

  const sure = programme.filter((chord) => isOnTime(chord) && !holds(nearDoubt, chord.atMs));
  return {
    findings,
    rightMs: totalMs(without(placesOf(heard.filter(isOnTime)), doubts)),
    doubtMs: totalMs(mergeSpans(doubts)),
    gapMs: totalMs(gaps),
    damageMs: totalMs(damage),
    /** The furthest from its time that audio played and was still accepted as right. */
    worstMs: sure.reduce((worst, { atMs, airedMs }) => Math.max(worst, Math.abs(atMs - airedMs)), 0),
  };
}
