import type { Span } from "../time/span.ts";

/** Why audio's time is in question: the `clock`, or the `timing` with which the source gave it. */
export type DoubtReason = "clock" | "timing";

/**
 * The frames are a stream's own, so they may use the bit reservoir. `constant`: they have one bitrate, and each lies
 * within a few bytes of where that puts it.
 */
export type CopiedKind = "constant" | "varying";

/** What was recorded between two steps of the clock, in the times that the clock then gave. */
export interface EraSpan extends Span {
  readonly number: number;
}

/** The time since a step of the clock. A recording that names no era is of era 0. */
export interface Era {
  /** It goes up with each step. */
  readonly number: number;
  /** Where its audio begins. */
  readonly sinceMs: number;
  readonly stepMs: number;
  /** Its clock needs no time to prove itself, as when the step went back to one that was in use before. */
  readonly isTrusted: boolean;
  /** Earlier eras whose clock was wrong, if this one's is right. */
  readonly wrong: readonly EraSpan[];
}

/** How far a recording's time can be trusted. It lies in the file, so every copy has it. */
export interface Standing {
  readonly doubt?: DoubtReason;
  readonly era?: Era;
}

/**
 * What aircheck writes into each recording of its own, so that it is placed exactly. It is one line of text:
 * a TXXX frame in an MP3's ID3v2 tag, or the description in a WAV's `bext` chunk.
 */
export interface Mark extends Standing {
  readonly channel: string;
  /** The first decoded sample, counted from the Unix epoch at `sampleRate`. */
  readonly startSample: number;
  readonly sampleRate: number;
  readonly copied?: CopiedKind;
}

/** A WAV's description holds 256 characters. */
const MAX_WRONG_ERAS = 3;

function field(name: string, ...values: number[]): string {
  return `${name}=${values.map(Math.round).join(",")}`;
}

/** The mark as it is stored: `aircheck/1 ch1 68165193600000@48000`, and then any `name=value` fields. */
export function formatMark({ channel, startSample, sampleRate, copied, doubt, era }: Mark): string {
  return [
    `aircheck/1 ${channel} ${startSample}@${sampleRate}`,
    ...copied ? [`copied=${copied}`] : [],
    ...doubt ? [`doubt=${doubt}`] : [],
    ...era ? [field("era", era.number, era.sinceMs, era.stepMs, +era.isTrusted)] : [],
    ...era?.wrong.slice(-MAX_WRONG_ERAS).map((each) => field("wrong", each.number, each.fromMs, each.toMs)) ??
      [],
  ].join(" ");
}

function readStanding(fields: string): Standing {
  const numbersOf = (name: string, count: number): number[][] =>
    [...fields.matchAll(new RegExp(` ${name}=(\\S+)`, "g"))].map((match) => match[1].split(",").map(Number))
      .filter((values) => values.length >= count && values.every(Number.isFinite));
  const doubt = / doubt=(\S+)/.exec(fields)?.[1];
  const wrong = numbersOf("wrong", 3).map(([number, fromMs, toMs]) => ({ number, fromMs, toMs }));
  const [era] = numbersOf("era", 4).map(([number, sinceMs, stepMs, isTrusted]) => (
    { number, sinceMs, stepMs, isTrusted: isTrusted === 1, wrong }
  ));
  // A reason from a later version is still a doubt.
  return { ...doubt && { doubt: doubt === "clock" ? "clock" : "timing" }, ...era && { era } };
}

/** Finds a mark in the bytes of a tag or chunk. */
export function findMark(bytes: Uint8Array): Mark | undefined {
  const match = /aircheck\/1 (\S+) (\d{1,15})@([1-9]\d{3,5})((?: [a-z]+=[\w,-]+)*)/
    .exec(new TextDecoder().decode(bytes));
  if (!match) return undefined;
  const copied = / copied=(\S+)/.exec(match[4])?.[1];
  return {
    channel: match[1],
    startSample: +match[2],
    sampleRate: +match[3],
    ...copied && { copied: copied === "constant" ? "constant" : "varying" },
    ...readStanding(match[4]),
  };
}
