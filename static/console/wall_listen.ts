import { Playback } from "../player/playback.ts";
import { preferences } from "../player/preferences.ts";
import { messages } from "../ui/messages.ts";
import { showError, toast } from "../ui/toast.ts";

const t = messages({
  failed: ["This channel cannot be heard live just now.", "このチャンネルは現在モニターできません。"],
});

/** Plays one channel of the wall at a time, live, on the output device chosen in the player. */
export class LiveListener {
  readonly #playback = new Playback({ onChange: () => this.#follow() });
  readonly elements: readonly HTMLAudioElement[] = this.#playback.elements;
  readonly #onChange: () => void;
  #channelId: string | undefined;

  constructor(onChange: () => void, signal: AbortSignal) {
    this.#onChange = onChange;
    const { sinkId } = preferences;
    if (sinkId) { for (const audio of this.elements) audio.setSinkId?.(sinkId).catch(showError); }
    signal.addEventListener("abort", () => this.#playback.stop());
  }

  get channelId(): string | undefined {
    return this.#channelId;
  }

  /** Goes over to a channel, or stops if it is the one playing. */
  toggle(channelId: string): void {
    if (channelId === this.#channelId) return this.#playback.stop();
    this.#channelId = channelId;
    this.#playback.play({ channelId, from: "live" }).catch(() => toast(t.failed, "danger"));
    this.#onChange();
  }

  #follow(): void {
    if (this.#channelId === undefined || this.#playback.status !== "stopped") return;
    this.#channelId = undefined;
    this.#onChange();
  }
}
