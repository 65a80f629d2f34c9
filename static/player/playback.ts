// Plays a channel on and on, cue after cue, and knows the time of what is heard. The embedded player shares it.
import type { CueJson } from "../../routes/client/cue.ts";
import { api, withQuery } from "../ui/api.ts";
import { messages } from "../ui/messages.ts";
import { type Cued, SLACK_MS, timeAt, timeOf, until } from "./cued.ts";
import { handOver, OVERLAP_MS } from "./hand_over.ts";

const t = messages({ failed: ["The audio could not be played.", "音声を再生できませんでした。"] });

/** Safari, WebKitGTK and every browser on iOS. */
const IS_WEBKIT = navigator.vendor.startsWith("Apple");
/** The next cue starts to load when this much is left to play. */
const PRELOAD_MS = OVERLAP_MS + 12_000;
/** The ends of two cues may differ by this much and still be the same end. */
const SAME_END_MS = 200;
/**
 * Browsers pass audio to the decoder in blocks of bytes, and stall if they are closer than this to the live edge.
 * At a low bitrate that is many seconds.
 */
const BUFFER_BYTES = (IS_WEBKIT ? 96 : 32) * 1024;

/** What to play. Without `toMs` it goes on to the end of the archive. */
export interface Playing {
  readonly channelId: string;
  readonly from: number | "live";
  readonly toMs?: number;
  readonly candidate?: number;
}

/** Where the audio comes from, and who is told about it. */
export interface PlaybackOptions {
  /** The server, if it is not the page's own. */
  readonly origin?: string;
  /** A signed link's. */
  readonly token?: string;
  /** Called several times a second, in a hidden tab too, and whenever `status` changes. */
  onChange(): void;
  /** A long gap is about to be passed over. */
  onJump?(fromMs: number, toMs: number): void;
}

/** Two audio elements that take turns: one plays while the other loads what follows. */
export class Playback {
  readonly elements = [new Audio(), new Audio()];
  readonly #options: PlaybackOptions;
  #current?: Cued;
  #run?: AbortController;
  #liveBufferMs = 0;

  constructor(options: PlaybackOptions) {
    this.#options = options;
    for (const audio of this.elements) {
      audio.preload = "auto";
      if (options.origin) audio.crossOrigin = "anonymous";
      for (const name of ["timeupdate", "playing", "waiting"]) audio.addEventListener(name, options.onChange);
    }
  }

  get status(): "stopped" | "loading" | "playing" {
    if (!this.#run) return "stopped";
    return (this.#current?.audio.readyState ?? 0) < HTMLMediaElement.HAVE_FUTURE_DATA ? "loading" : "playing";
  }

  /** The time of what is heard, once there is any. */
  get timeMs(): number | undefined {
    return this.#current && timeOf(this.#current);
  }

  /** How much further behind the clock live last started, to keep this browser from stalling. */
  get liveBufferMs(): number {
    return this.#liveBufferMs;
  }

  /** The pitch stays as it is. */
  setSpeed(speed: number): void {
    for (const audio of this.elements) audio.defaultPlaybackRate = audio.playbackRate = speed;
  }

  /** Resolves when it has played to the end or been stopped, and rejects if it cannot go on. */
  async play(playing: Playing): Promise<void> {
    this.#release();
    const { signal } = this.#run = new AbortController();
    this.#options.onChange();
    try {
      await this.#playCues(playing, signal);
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      if (!signal.aborted) this.stop();
    }
  }

  stop(): void {
    // The last position is told before it is forgotten.
    this.#options.onChange();
    this.#release();
    this.#options.onChange();
  }

  /** Closes the connections. Being called inside the click, `load` also lets Safari play either element later. */
  #release(): void {
    this.#run?.abort();
    this.#run = this.#current = undefined;
    for (const audio of this.elements) {
      audio.removeAttribute("src");
      audio.load();
    }
  }

  #ask({ channelId, from, toMs, candidate }: Playing, signal: AbortSignal): Promise<CueJson> {
    const { origin = "", token } = this.#options;
    const text = (time?: number | string): string | undefined =>
      typeof time === "number" ? new Date(time).toISOString() : time;
    // Later cues are as far from the live edge as the first was.
    const buffer = this.#current ? undefined : BUFFER_BYTES;
    const query = { from: text(from), to: text(toMs), candidate, buffer, token };
    return api<CueJson>(`${origin}/api/channels/${channelId}/cue`, { query, signal });
  }

  #hold(cue: CueJson, signal: AbortSignal): Cued {
    signal.throwIfAborted();
    const { origin = "", token } = this.#options;
    const audio = this.elements.find((each) => each !== this.#current?.audio)!;
    audio.muted = false;
    audio.src = withQuery(origin + cue.url, { token });
    return { audio, cue };
  }

  async #load(playing: Playing, signal: AbortSignal): Promise<Cued> {
    return this.#hold(await this.#ask(playing, signal), signal);
  }

  /** Loads what follows `nextMs`. It overlaps the cue before, unless that ends at a gap or a change of format. */
  async #loadNext(
    { audio, cue }: Cued,
    playing: Playing,
    nextMs: number,
    signal: AbortSignal,
  ): Promise<Cued> {
    const overlapMs = OVERLAP_MS * audio.playbackRate;
    if (cue.duration_ms > PRELOAD_MS * audio.playbackRate) {
      const early = await this.#ask({ ...playing, from: nextMs - overlapMs }, signal);
      if (timeAt(early, early.duration_ms) > nextMs + SAME_END_MS) return this.#hold(early, signal);
    }
    return await this.#load({ ...playing, from: nextMs }, signal);
  }

  async #playCues(playing: Playing, signal: AbortSignal): Promise<void> {
    let { from } = playing;
    let loading: Promise<Cued> | undefined = this.#load(playing, signal);
    while (loading) {
      const cued: Cued = await loading;
      const { audio, cue } = cued;
      const startMs = timeAt(cue, 0);
      if (from !== "live" && startMs - from > SLACK_MS) this.#options.onJump?.(from, startMs);
      signal.throwIfAborted();
      // WebKitGTK would stay silent for as long as the element has been waiting.
      if (IS_WEBKIT && this.#current && audio.paused) audio.load();
      if (from === "live") this.#liveBufferMs = cue.buffer_ms ?? 0;
      this.#current = cued;
      await audio.play().catch((error) => Promise.reject(audio.error ? new Error(t.failed) : error));
      const leftMs = (): number => cue.duration_ms - audio.currentTime * 1000;
      const isNearEnd = (): boolean => leftMs() < PRELOAD_MS * audio.playbackRate;
      await until(audio, signal, isNearEnd);
      const nextMs = from = Date.parse(cue.next ?? "");
      loading = cue.next && isNearEnd() ? this.#loadNext(cued, playing, nextMs, signal) : undefined;
      // A failure to load is met when its turn comes.
      const settled: Promise<Cued | undefined> = Promise.resolve(loading).catch(() => undefined);
      const ended = until(audio, signal, () => audio.ended);
      const overlaps = (next: Cued): boolean => timeAt(next.cue, 0) < nextMs - SLACK_MS;
      const next = await Promise.race([settled, ended]);
      if (next && overlaps(next) && await handOver(cued, next, signal)) continue;
      await ended;
      // Paused from outside, as by a headset's button.
      if (!audio.ended && !audio.error) return;
      if (leftMs() < SLACK_MS) {
        const late = await settled;
        if (late && overlaps(late)) loading = this.#load({ ...playing, from }, signal);
        continue;
      }
      if (audio.currentTime * 1000 < SLACK_MS) throw new Error(t.failed);
      from = timeOf(cued);
      await settled;
      loading = this.#load({ ...playing, from }, signal);
    }
  }
}
