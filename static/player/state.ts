import type { ChannelJson } from "../../routes/channels.ts";
import type { IsoDate } from "../../src/time/broadcast_day.ts";
import type { Span } from "../../src/time/span.ts";
import type { PlayerState, TimelineMark } from "./panel.ts";

/** Levels at even steps from a time on, in dB; null where there are none. */
export interface Levels {
  readonly fromMs: number;
  readonly stepMs: number;
  readonly peaks: readonly (number | null)[];
  readonly loudness: readonly (number | null)[];
  readonly deadAir: readonly Span[];
  /** Some of them are still being measured. */
  readonly isPending: boolean;
}

/** A span whose time is in question, and how many recordings claim it. */
export interface Doubtful extends Span {
  readonly candidates: number;
}

/** The coverage before any is known. */
export const NO_COVERAGE = { spans: [], gaps: [], doubtful: [], damaged: [], unreadable: [] };

/** The parts of the state that make up the coverage. */
export const COVERAGE_KEYS = Object.keys(NO_COVERAGE) as (keyof typeof NO_COVERAGE)[];

/** The states that most days do not have. Each has a colour and a word of its name. */
export const FAULTS = ["doubtful", "damaged", "unreadable"] as const;

/** All that the player shows. */
export interface State extends PlayerState {
  readonly isLoading: boolean;
  /** The speed in force, which fast play raises for its range only. */
  readonly speed: number;
  /** What the large timeline shows. */
  readonly view: Span;
  readonly channels: readonly ChannelJson[];
  readonly days: readonly IsoDate[];
  /** Of the day on screen and a little to either side. */
  readonly spans: readonly Span[];
  readonly gaps: readonly Span[];
  readonly doubtful: readonly Doubtful[];
  readonly damaged: readonly Span[];
  readonly unreadable: readonly (Span & { readonly reason: string })[];
  /** Set while audio that an overlap hides is playing. */
  readonly candidate?: number;
  /** The span that a panel last gave a name. */
  readonly named?: Span & { readonly channelId: string; readonly title: string };
  readonly dayLevels?: Levels;
  readonly viewLevels?: Levels;
  readonly marks: Readonly<Record<string, readonly TimelineMark[]>>;
}

/** The state, and who wants to know when it changes. */
export class Store {
  state: State;
  readonly #watchers: { keys: readonly (keyof State)[]; listener: (state: State) => void }[] = [];

  constructor(state: State) {
    this.state = state;
  }

  set(changes: Partial<State>): void {
    const before = this.state;
    const after = this.state = { ...before, ...changes };
    for (const { keys, listener } of this.#watchers) {
      // A listener may set in turn, so each is given the newest state.
      if (keys.some((key) => before[key] !== after[key])) listener(this.state);
    }
  }

  /** Calls `listener` now, and whenever one of `keys` changes. */
  watch(keys: readonly (keyof State)[], listener: (state: State) => void): void {
    this.#watchers.push({ keys, listener });
    listener(this.state);
  }
}

/** The span that holds an instant, if any does. */
export function spanAt<T extends Span>(spans: readonly T[], timeMs: number): T | undefined {
  return spans.find(({ fromMs, toMs }) => fromMs <= timeMs && timeMs < toMs);
}
