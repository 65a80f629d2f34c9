// What the player and its side panels know of each other.
import type { Calendar, IsoDate } from "../../src/time/broadcast_day.ts";
import type { Span } from "../../src/time/span.ts";

/** What is on screen. */
export interface PlayerState {
  readonly channelId: string;
  /** The broadcast day of the playhead. */
  readonly date: IsoDate;
  readonly playheadMs: number;
  readonly isPlaying: boolean;
  readonly inMs?: number;
  readonly outMs?: number;
}

/** Something to show on the timeline, such as a line of the as-run log. */
export interface TimelineMark {
  readonly fromMs: number;
  readonly toMs?: number;
  readonly label: string;
  /** Drawn to stand out, as a search hit is. */
  readonly isHighlighted?: boolean;
  /** Underlined as well, so that it shows where other marks lie over it. */
  readonly isHold?: boolean;
}

/** The player, as a panel sees it. */
export interface PlayerHandle {
  readonly calendar: Calendar;
  readonly canExport: boolean;
  /** By the station's clock. */
  nowMs(): number;
  /** Read it afresh each time. */
  readonly state: PlayerState;
  /** From IN to OUT, if both are set. */
  range(): Span | undefined;
  channelTitle(channelId: string): string;
  /** The level options chosen for downloads, as query parameters. */
  levelOptions(): Record<string, string>;
  /** Calls `listener` now, and whenever one of `keys` changes. The playhead changes with every frame drawn. */
  watch(keys: readonly (keyof PlayerState)[], listener: (state: PlayerState) => void): void;
  /** Plays from a time, on any day, up to `toMs` or else on and on. */
  play(fromMs: number, options?: { toMs?: number; channelId?: string }): void;
  /** Sets IN and OUT. */
  setRange(span: Span): void;
  clearRange(): void;
  /** Gives a span the title that its downloads and links carry. */
  name(span: Span, title: string): void;
  /** Set one end, to the tenth of a second. If that would turn the range round, the other end is cleared. */
  setIn(timeMs: number): void;
  setOut(timeMs: number): void;
  /** Has the browser save a span of the channel on screen, with the level options. */
  download(span: Span, extension: "mp3" | "wav"): Promise<void>;
  /** Replaces the marks that `owner` has on the timeline. */
  setMarks(owner: string, marks: readonly TimelineMark[]): void;
}

/** A tab beside the player. */
export interface Panel {
  readonly title: string;
  /** It gets a box of fixed height, which scrolls if need be. */
  readonly element: HTMLElement;
  /** Takes the range when F7 or F8 is pressed. */
  addRange?(key: "F7" | "F8"): void;
  /** Looks for other airings of the range. */
  findRange?(): void;
}

/** What a panel's module exports as `createPanel`. Undefined means that it has nothing to offer this visitor. */
export type CreatePanel = (player: PlayerHandle) => Panel | undefined | Promise<Panel | undefined>;
