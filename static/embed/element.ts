// `<aircheck-player channel="ch1" from="…" to="…">`. The server joins this and its imports into /embed.js.
import type { ChannelJson } from "../../routes/channels.ts";
import type { LevelsJson } from "../../routes/levels/mod.ts";
import { messageOf } from "../../src/base/errors.ts";
import { parseDuration, parseEnd, parseTime, parseTimeOfDay } from "../../src/time/parse.ts";
import { fixStart, fixTime } from "../../src/time/relative.ts";
import { HOUR_MS, SECOND_MS } from "../../src/time/span.ts";
import { Playback } from "../player/playback.ts";
import { api, ApiError } from "../ui/api.ts";
import { messages } from "../ui/messages.ts";
import { createFace, type Shown, WAVE_POINTS } from "./face.ts";

const t = messages({
  nothing: ["Nothing is recorded here.", "この時刻の録音はありません。"],
  refused: [
    "The logger cannot be reached, or does not allow this site.",
    "サーバーに接続できないか、このサイトが許可されていません。",
  ],
});

/** The levels route takes no longer span. */
const MAX_WAVE_MS = 48 * HOUR_MS;

const { origin } = new URL((document.currentScript as HTMLScriptElement).src);

function explain(error: unknown): string {
  if (error instanceof ApiError && error.problem.nearest) return t.nothing;
  return error instanceof ApiError && error.status === 0 ? t.refused : messageOf(error);
}

class AircheckPlayer extends HTMLElement {
  static observedAttributes = ["channel", "from", "to", "duration", "token"];
  /** Only one on a page plays at a time. */
  static #heard?: AircheckPlayer;

  readonly #face = createFace(this.attachShadow({ mode: "open" }), {
    toggle: () => this.#playback?.status === "stopped" ? this.play() : this.stop(),
    seek: (timeMs) => this.#playFrom(timeMs),
  });
  #playback?: Playback;
  #loading?: AbortController;
  #shown?: Shown;
  #timeMs = 0;

  connectedCallback(): void {
    this.disconnectedCallback();
    const { signal } = this.#loading = new AbortController();
    this.#load(signal).catch((error) => signal.aborted || this.#face.fail(explain(error)));
  }

  disconnectedCallback(): void {
    this.#loading?.abort();
    this.stop();
    this.#shown = this.#playback = undefined;
  }

  attributeChangedCallback(): void {
    if (this.#loading && this.isConnected) this.connectedCallback();
  }

  /** Plays on from where it stopped, or from the start once it has reached the end. */
  play(): void {
    if (this.#shown) this.#playFrom(this.#timeMs);
  }

  stop(): void {
    this.#playback?.stop();
  }

  #playFrom(timeMs: number): void {
    const { channelId, fromMs, toMs, isLive } = this.#shown!;
    if (AircheckPlayer.#heard !== this) AircheckPlayer.#heard?.stop();
    AircheckPlayer.#heard = this;
    this.#timeMs = timeMs > (toMs ?? Infinity) - 200 ? fromMs : Math.round(timeMs);
    this.#face.fail("");
    this.#playback!.play({ channelId, from: isLive ? "live" : this.#timeMs, toMs }).catch((error) => {
      // A browser may refuse `autoplay`, and then the button is all that is needed.
      if (error.name !== "NotAllowedError") this.#face.fail(explain(error));
    });
  }

  async #load(signal: AbortSignal): Promise<void> {
    const [channelId = "", from = "live", to, duration, token] = AircheckPlayer.observedAttributes
      .map((name) => this.getAttribute(name) || undefined);
    const path = `${origin}/api/channels/${encodeURIComponent(channelId)}`;
    const channel = await api<ChannelJson>(path, { query: { token }, signal });
    const calendar = { timeZone: channel.timezone, dayStartMs: parseTimeOfDay(channel.day_start) };
    const isLive = from === "live";
    const fromMs = this.#timeMs = isLive
      ? Date.parse(channel.to ?? "") || Date.now()
      : parseTime(fixStart(from, calendar, Date.now()), calendar);
    const toMs = to
      ? parseEnd(fixTime(to, calendar, Date.now()), fromMs, calendar)
      : duration
      ? fromMs + parseDuration(duration)
      : undefined;
    const onChange = (): void => {
      if (!signal.aborted) this.#face.move(this.#timeMs = playback.timeMs ?? this.#timeMs, playback.status);
    };
    const playback = this.#playback = new Playback({ origin, token, onChange });
    this.#shown = { channelId, title: channel.title, calendar, fromMs, toMs, isLive };
    this.#face.show(this.#shown, playback.elements);
    onChange();
    if (this.hasAttribute("autoplay")) this.play();
    if (toMs === undefined || toMs - fromMs > MAX_WAVE_MS) return;
    const span = { from: new Date(fromMs).toISOString(), to: new Date(toMs).toISOString() };
    // Opening a page must not set the logger decoding hours of another program's files.
    const query = {
      ...span,
      points: WAVE_POINTS,
      token,
      measure: toMs - fromMs > HOUR_MS / 6 ? "false" : undefined,
    };
    while (true) {
      const { loudness, peaks, pending } = await api<LevelsJson>(`${path}/levels`, { query, signal });
      this.#face.wave(loudness.map((level, at) => level ?? peaks[at]));
      if (pending.length === 0 || query.measure) return;
      await new Promise((resolve) => setTimeout(resolve, SECOND_MS));
    }
  }
}

if (!customElements.get("aircheck-player")) customElements.define("aircheck-player", AircheckPlayer);
