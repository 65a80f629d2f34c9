// A verdict as text.
import { type Span, totalMs } from "../../src/time/span.ts";
import { type Evidence, type Finding, inSeconds, type judge } from "./judge.ts";
import type { Planned } from "./plan.ts";
import type { Sighting } from "./stage.ts";
import { CHORD_MS, FILLER } from "./time_code.ts";

/** All that a run saw. */
export interface Verdict {
  readonly span: Span;
  /** The faults, at the times that they really took. */
  readonly thrown: readonly Planned[];
  readonly channels: readonly (ReturnType<typeof judge> & { id: string })[];
  readonly findings: readonly (Finding & { channel?: string })[];
  readonly starvation: readonly Span[];
  readonly sightings: readonly Sighting[];
}

/** A finding is shown with the faults that ended no longer before it than this. */
const NEAR_MS = 20_000;

const seconds = (ms: number) => (ms / 1000).toFixed(1).padStart(7);
const times = ({ fromMs, toMs }: Span) => `${seconds(fromMs)} to${seconds(toMs)}`;

/** One line for each fault. */
export function listFaults(faults: readonly Planned[]) {
  return faults.map((fault) => `${times(fault)}  ${(fault.channel ?? "all").padEnd(7)} ${fault.name}`);
}

/** What a channel plays and what its coverage says, in order of time. */
export function transcribe({ heard, gaps, doubts, damage }: Omit<Evidence, "alarmedMs">) {
  const runs: { fromMs: number; toMs: number; voice: number; lateMs: number }[] = [];
  for (const { voice, atMs, airedMs } of heard) {
    const run = runs.at(-1);
    const isSame = run?.voice === voice && atMs - run.toMs < 250 &&
      Math.abs(atMs - airedMs - run.lateMs) < 150;
    if (isSame) run.toMs = atMs + CHORD_MS;
    else runs.push({ fromMs: atMs, toMs: atMs + CHORD_MS, voice, lateMs: atMs - airedMs });
  }
  return [
    ...runs.map((run) => ({
      ...run,
      text: run.voice === FILLER ? "filler" : `late by ${inSeconds(run.lateMs)}`,
    })),
    ...Object.entries({ gaps, doubts, damage }).flatMap(([text, spans]) =>
      spans.map((span) => ({ ...span, text }))
    ),
  ].sort((a, b) => a.fromMs - b.fromMs).map((line) => `${times(line)}  ${line.text}\n`).join("");
}

/** What was seen, and each broken promise with the faults that were near it. */
export function describe({ span, thrown, channels, findings, starvation, sightings }: Verdict) {
  const near = (finding: Verdict["findings"][number]) =>
    thrown.filter(({ channel = finding.channel, fromMs, toMs }) =>
      channel === finding.channel && fromMs <= finding.toMs + NEAR_MS / 2 && toMs >= finding.fromMs - NEAR_MS
    ).map(({ name }) => name).join(", ");
  return [
    "Channel    right  doubt    gap damage  worst error (s)",
    ...channels.map(({ id, rightMs, doubtMs, gapMs, damageMs, worstMs }) =>
      `${id.padEnd(9)}${[rightMs, doubtMs, gapMs, damageMs].map(seconds).join("")}  ${
        (worstMs / 1000).toFixed(2)
      }`
    ),
    `Alarms seen: ${[...new Set(sightings.map(({ kind }) => kind))].sort().join(", ") || "none"}`,
    `The machine was starved for ${inSeconds(totalMs(starvation))}`,
    ...findings.map((finding) =>
      `FAIL ${times(finding)}  ${finding.channel ?? "all"}: ${finding.kind}: ${finding.detail} [${
        near(finding)
      }]`
    ),
    `${thrown.length} faults, ${channels.length * (span.toMs - span.fromMs) / 1000} seconds judged, ` +
    `${findings.length} findings`,
  ];
}
