// What a fault is, and what it has to work with.
import type { Span } from "../../src/time/span.ts";
import { CAN_HANG, CAN_MOUNT } from "./disk.ts";
import type { ChannelId, Feed } from "./feed.ts";
import { FAKETIME } from "./program.ts";
import type { Stage } from "./stage.ts";
import type { Codec, Tape } from "./tape.ts";

/** What some faults need, and whether this machine has it. */
export const NEEDS = {
  "root": CAN_MOUNT,
  "root and bindfs": CAN_HANG,
  "faketime": !!FAKETIME,
  "a second loopback address": Deno.build.os === "linux",
  "POSIX signals": Deno.build.os !== "windows",
};

/** One throw of a fault, at the moment it begins. */
export interface Strike {
  readonly stage: Stage;
  readonly span: Span;
  /** The source that it is aimed at, for a fault that has `channels`. */
  readonly feed: Feed;
  /** The tape that it asked for. */
  readonly tape: Tape;
  /** A seeded choice. */
  pick<T>(choices: readonly T[]): T;
}

/** A kind of trouble. */
export interface Fault {
  /** The sources that it can hit. Without them it hits the whole station. */
  readonly channels?: readonly ChannelId[];
  readonly needs?: readonly (keyof typeof NEEDS)[];
  /** Two faults of one group cannot happen at once. */
  readonly group?: string;
  /** The least and the most that it lasts. */
  readonly seconds: readonly [number, number];
  /** A tape to make beforehand, which covers four times its span. */
  tape?(feed: Feed): [Codec, voice: number];
  /** Does the harm, undoes it by the end of the span, and tells the stage what it excuses. */
  strike(strike: Strike): Promise<void>;
}
