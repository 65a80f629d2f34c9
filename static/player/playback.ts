// Plays a channel on and on, cue after cue, and knows the time of what is heard. The embedded player shares it.
import type { CueJson } from "../../routes/client/cue.ts";
import { api, withQuery } from "../ui/api.ts";
import { messages } from "../ui/messages.ts";

const t = messages({ failed: ["The audio could not be played.", "音声を再生できませんでした。"] });

/** The next cue starts to load when this much is left to play. */
const PRELOAD_MS = 12_000;
/** Audio that ends this much too soon was cut off, and audio that got this far before it failed is tried again. */
const SLACK_MS = 1000;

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

interface Cued {
  readonly audio: HTMLAudioElement;
  readonly cue: CueJson;
}

function until(audio: HTMLAudioElement, signal: AbortSignal, isMet: () => boolean): Promise<void> {
  return new Promise((resolve, reject) => {
    const done = new AbortController();
    const check = (): void => {
      if (signal.aborted) reject(signal.reason);
      else if (audio.error || audio.paused || isMet()) resolve();
      else return;
      done.abort();
    };
    for (const name of ["timeupdate", "pause", "error"]) audio.addEventListener(name, check, done);
    signal.addEventListener("abort", check, done);
    check();
  });
}

/** Two audio elements that take turns: one plays while the other loads what follows. */
export class Playback {
  readonly elements = [new Audio(), new Audio()];
  readonly #options: PlaybackOptions;
  #current?: Cued;
  #run?: AbortController;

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
    if (!this.#current) return undefined;
    const { audio, cue } = this.#current;
    const positionMs = audio.ended && audio.currentTime * 1000 > cue.duration_ms - SLACK_MS
      ? cue.duration_ms
      : Math.min(cue.duration_ms, audio.currentTime * 1000);
    const anchor = cue.clock.findLast((each) => each.position_ms <= positionMs) ?? cue.clock[0];
    return Date.parse(anchor.time) + positionMs - anchor.position_ms;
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

  async #load({ channelId, from, toMs, candidate }: Playing, signal: AbortSignal): Promise<Cued> {
    const { origin = "", token } = this.#options;
    const text = (time?: number | string): string | undefined =>
      typeof time === "number" ? new Date(time).toISOString() : time;
    const query = { from: text(from), to: text(toMs), candidate, token };
    const cue = await api<CueJson>(`${origin}/api/channels/${channelId}/cue`, { query, signal });
    signal.throwIfAborted();
    const audio = this.elements.find((each) => each !== this.#current?.audio)!;
    audio.src = withQuery(origin + cue.url, { token });
    return { audio, cue };
  }

  async #playCues(playing: Playing, signal: AbortSignal): Promise<void> {
    let { from } = playing;
    let loading: Promise<Cued> | undefined = this.#load(playing, signal);
    while (loading) {
      const cued: Cued = await loading;
      const { audio, cue } = cued;
      const startMs = Date.parse(cue.clock[0].time);
      if (from !== "live" && startMs - from > SLACK_MS) this.#options.onJump?.(from, startMs);
      signal.throwIfAborted();
      this.#current = cued;
      await audio.play().catch((error) => Promise.reject(audio.error ? new Error(t.failed) : error));
      const leftMs = (): number => cue.duration_ms - audio.currentTime * 1000;
      const isNearEnd = (): boolean => leftMs() < PRELOAD_MS * audio.playbackRate;
      await until(audio, signal, isNearEnd);
      from = Date.parse(cue.next ?? "");
      loading = cue.next && isNearEnd() ? this.#load({ ...playing, from }, signal) : undefined;
      // A failure to load is met when its turn comes.
      const settled = Promise.allSettled([loading]);
      await until(audio, signal, () => audio.ended);
      // Paused from outside, as by a headset's button.
      if (!audio.ended && !audio.error) return;
      if (leftMs() < SLACK_MS) continue;
      if (audio.currentTime * 1000 < SLACK_MS) throw new Error(t.failed);
      from = this.timeMs!;
      await settled;
      loading = this.#load({ ...playing, from }, signal);
    }
  }
}
