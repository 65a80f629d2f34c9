import type { Channel } from "../../src/timeline/channel.ts";

/** A player seeking sends a burst of ranges for one URL. Within this time they share one plan. */
const FRESH_MS = 500;
const MAX_ENTRIES = 64;

/** What each URL of a channel resolved to a moment ago. A reload makes new channels, and so forgets it all. */
export class RecentAnswers<T> {
  readonly #byChannel = new WeakMap<Channel, Map<string, { value: T; freshUntil: number }>>();

  get(channel: Channel, url: string): T | undefined {
    const entry = this.#byChannel.get(channel)?.get(url);
    return entry && performance.now() < entry.freshUntil ? entry.value : undefined;
  }

  set(channel: Channel, url: string, value: T): void {
    let entries = this.#byChannel.get(channel);
    if (!entries) this.#byChannel.set(channel, entries = new Map());
    const now = performance.now();
    for (const [key, entry] of entries) {
      if (entry.freshUntil < now || entries.size >= MAX_ENTRIES) entries.delete(key);
    }
    entries.set(url, { value, freshUntil: now + FRESH_MS });
  }
}
