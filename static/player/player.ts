import type { ChannelJson } from "../../routes/channels.ts";
import {
  broadcastDate,
  type Calendar,
  daySpan,
  type IsoDate,
  timeOnDay,
} from "../../src/time/broadcast_day.ts";
import { broadcastTime } from "../../src/time/format.ts";
import { SECOND_MS, type Span } from "../../src/time/span.ts";
import { ApiError } from "../ui/api.ts";
import type { Display } from "../ui/display.ts";
import { messages } from "../ui/messages.ts";
import { dateTimeText } from "../ui/time_text.ts";
import { showError, toast } from "../ui/toast.ts";
import { Playback } from "./playback.ts";
import { preferences } from "./preferences.ts";
import { NO_COVERAGE, spanAt, Store } from "./state.ts";
import { lengthOf, placeView } from "./view.ts";

const t = messages({
  jumped: [
    (from: string, to: string) => `Nothing is recorded from ${from}, so it goes on at ${to}.`,
    (from: string, to: string) => `${from} から録音がないため、${to} から再生します。`,
  ],
  nothingAt: [
    (time: string) => `Nothing is recorded at ${time}.`,
    (time: string) => `${time} の録音はありません。`,
  ],
  unknown: [
    (id: string) => `There is no channel "${id}".`,
    (id: string) => `チャンネル「${id}」はありません。`,
  ],
  unreadable: [(cause: string) => cause, (cause: string) => `この録音は現在読み出せません。${cause}`],
  ended: ["That is the end of the recordings.", "録音の終わりです。"],
});

/** Nothing newer than this can be played yet, so asking for it means live. */
const EDGE_MS = 3 * SECOND_MS;
/** Without a live edge, "latest" starts this long before the end. */
const LATEST_MS = 10 * SECOND_MS;

/** Where a player starts. */
export interface Opening {
  readonly channelId: string;
  readonly playheadMs: number;
  readonly inMs?: number;
  readonly outMs?: number;
  readonly zoomMs: number;
}

/** How to play. */
export interface PlayOptions {
  readonly toMs?: number;
  readonly channelId?: string;
  /** Play the audio that an overlap hides. */
  readonly candidate?: number;
  /** For this once. */
  readonly speed?: number;
  /** In a long gap, stop there and do not go on to the next recording. */
  readonly keepsTime?: boolean;
}

/** Says that there is no such channel. */
export function reportUnknownChannel(id: string): void {
  toast(t.unknown(id), "danger");
}

/** The playhead, and all that moves it. */
export class Player extends Store {
  readonly display: Display;
  readonly calendar: Calendar;
  readonly playback = new Playback({
    onChange: () => this.#follow(),
    onJump: (...times) => this.#jump(...times),
  });
  /** The view stays put while a pointer is down on it. */
  isViewHeld = false;
  #chosenSpeed = 1;
  #options: PlayOptions = {};
  #startMs = 0;
  #frame = 0;

  constructor(display: Display, channels: readonly ChannelJson[], { zoomMs, ...opening }: Opening) {
    const date = broadcastDate(opening.playheadMs, display.calendar);
    const view = placeView(daySpan(date, display.calendar), opening.playheadMs, zoomMs);
    const unknown = { days: [], ...NO_COVERAGE, marks: {} };
    super({ ...opening, ...unknown, date, view, channels, isPlaying: false, isLoading: false, speed: 1 });
    this.display = display;
    this.calendar = display.calendar;
  }

  get channel(): ChannelJson {
    return this.state.channels.find(({ id }) => id === this.state.channelId)!;
  }

  get day(): Span {
    return daySpan(this.state.date, this.calendar);
  }

  /** The time of what is heard at this very moment, which the state has only as of the last frame. */
  get timeMs(): number {
    return this.playback.timeMs ?? this.state.playheadMs;
  }

  play(fromMs: number, options: PlayOptions = {}): void {
    const { toMs, candidate, channelId = this.state.channelId, speed = this.#chosenSpeed } = options;
    // A saved disc list may name a channel that has since gone.
    if (!this.state.channels.some(({ id }) => id === channelId)) return reportUnknownChannel(channelId);
    this.set({ channelId });
    const edgeMs = this.display.nowMs() - EDGE_MS;
    const isLive = this.channel.growing && toMs === undefined && fromMs >= edgeMs;
    this.#options = options;
    this.#startMs = isLive ? edgeMs : Math.round(fromMs);
    const from = isLive ? "live" : this.#startMs;
    this.playback.play({ channelId, from, toMs, candidate }).catch((error) => this.#explain(error));
    this.set({ candidate });
    this.#useSpeed(isLive ? 1 : speed);
    this.#show(this.#startMs);
  }

  stop(): void {
    this.playback.stop();
  }

  toggle(): void {
    if (this.state.isPlaying) this.stop();
    else this.play(this.state.playheadMs);
  }

  /** Moves the playhead. If it was playing it plays on from there. */
  seek(timeMs: number, options?: PlayOptions): void {
    if (this.state.isPlaying) this.play(timeMs, options);
    else this.#show(timeMs);
  }

  playLatest(): void {
    const { growing, from, to } = this.channel;
    if (growing || !from || !to) this.play(this.display.nowMs());
    else this.play(Math.max(Date.parse(from), Date.parse(to) - LATEST_MS));
  }

  chooseChannel(channelId: string): void {
    if (this.state.isPlaying) {
      this.play(this.timeMs, { ...this.#options, channelId, candidate: undefined, keepsTime: true });
    } else this.set({ channelId });
  }

  /** Goes to the same time of another day. */
  chooseDate(date: IsoDate): void {
    const { inMs, outMs } = this.state;
    const timeMs = timeOnDay(
      date,
      broadcastTime(Math.round(this.timeMs), this.calendar).timeOfDayMs,
      this.calendar,
    );
    if (preferences.rangeFollowsDay) {
      const shiftMs = timeMs - Math.round(this.timeMs);
      this.set({ inMs: inMs && inMs + shiftMs, outMs: outMs && outMs + shiftMs });
    }
    if (timeMs > this.display.nowMs()) this.stop();
    this.seek(timeMs, { keepsTime: true });
  }

  chooseSpeed(speed: number): void {
    this.#useSpeed(this.#chosenSpeed = speed);
  }

  /** Shows `zoomMs` of the day, with `timeMs` at `share` of the width. */
  look(timeMs: number, zoomMs: number = lengthOf(this.state.view), share?: number): void {
    this.set({ view: placeView(this.day, timeMs, zoomMs, share) });
  }

  #useSpeed(speed: number): void {
    this.playback.setSpeed(speed);
    this.set({ speed });
  }

  /** Moves the playhead, and turns the page if it leaves the view, unless it had been scrolled away from. */
  #show(playheadMs: number, isRunning: boolean = false): void {
    let { date, view } = this.state;
    const isNewDay = !spanAt([this.day], playheadMs);
    if (isNewDay) date = broadcastDate(playheadMs, this.calendar);
    const isWatched = !this.isViewHeld && (!isRunning || spanAt([view], this.state.playheadMs));
    if (isNewDay || (isWatched && !spanAt([view], playheadMs))) {
      const zoomMs = lengthOf(view) < lengthOf(this.day) ? lengthOf(view) : Infinity;
      view = placeView(daySpan(date, this.calendar), playheadMs, zoomMs, isRunning ? 0.1 : 0.5);
    }
    this.set({ playheadMs, date, view });
  }

  #follow(): void {
    const { status, timeMs } = this.playback;
    this.set({ isPlaying: status !== "stopped", isLoading: status === "loading" });
    if (timeMs !== undefined) this.#show(timeMs, true);
    cancelAnimationFrame(this.#frame);
    if (status === "stopped") return this.#useSpeed(this.#chosenSpeed);
    // Faster than life, it would only keep running into the live edge.
    if (this.state.speed > 1 && this.timeMs > this.display.nowMs() - 2 * EDGE_MS) this.#useSpeed(1);
    this.#frame = requestAnimationFrame(() => this.#follow());
  }

  #jump(fromMs: number, toMs: number): void {
    const [from, to] = [fromMs, toMs].map((timeMs) => dateTimeText(timeMs, this.calendar));
    if (!this.#options.keepsTime || fromMs !== this.#startMs) return toast(t.jumped(from, to));
    this.stop();
    toast(t.nothingAt(from), "danger");
  }

  #explain(error: unknown): void {
    // A page opened by a link may not make a sound until it has been touched.
    if (error instanceof DOMException && error.name === "NotAllowedError") return;
    if (error instanceof ApiError && error.problem.unreadable) {
      return toast(t.unreadable(error.message), "danger");
    }
    if (!(error instanceof ApiError && error.problem.nearest)) return showError(error);
    const { playheadMs } = this.state;
    if (playheadMs > this.#startMs) toast(t.ended);
    else toast(t.nothingAt(dateTimeText(playheadMs, this.calendar)), "danger");
  }
}
