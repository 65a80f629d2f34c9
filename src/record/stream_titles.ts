// When each of a stream's titles was on air. A title arrives with its audio, which may be seconds early or late.

/** A change of title. An empty one says that the stream was lost. */
export interface TimedTitle {
  readonly text: string;
  readonly atMs: number;
}

/** Enough for whoever looks once a second. */
const KEPT_COUNT = 8;

/** Gives titles the time of the audio that they came with. */
export class StreamTitles {
  #timed: readonly TimedTitle[] = [];
  /** The titles whose audio has no time yet, each with how much audio has come since. */
  #waiting: { text: string; sinceMs: number }[] = [];
  #text = "";
  #endMs: number | undefined;

  /** The latest changes, oldest first. */
  get recent(): readonly TimedTitle[] {
    return this.#timed;
  }

  /** Takes a title as it arrives. */
  hear(text: string): void {
    if (text !== this.#text) this.#waiting = [...this.#waiting.slice(-KEPT_COUNT), { text, sinceMs: 0 }];
    this.#text = text;
  }

  /** Counts audio as it arrives. `endMs` is the time of its end, once all that has arrived has its time. */
  advance(audioMs: number, endMs: number | undefined): void {
    for (const title of this.#waiting) title.sinceMs += audioMs;
    this.#endMs = endMs ?? (this.#endMs && this.#endMs + audioMs);
    if (endMs === undefined || this.#waiting.length === 0) return;
    const timed = this.#waiting.splice(0).map(({ text, sinceMs }) => ({ text, atMs: endMs - sinceMs }));
    this.#timed = [...this.#timed, ...timed].slice(-KEPT_COUNT);
  }

  /** The connection is over. The title ends with its audio. */
  close(): void {
    this.hear("");
    this.advance(0, this.#endMs);
    [this.#waiting, this.#endMs] = [[], undefined];
  }
}
