import { preferences } from "../player/preferences.ts";
import { messages } from "../ui/messages.ts";
import { showError, toast } from "../ui/toast.ts";

const t = messages({
  failed: ["This channel cannot be heard live just now.", "このチャンネルは現在モニターできません。"],
});

/** Plays one channel of the wall at a time, live, on the output device chosen in the player. */
export class LiveListener {
  readonly audio: HTMLAudioElement = document.createElement("audio");
  readonly #onChange: () => void;
  #channelId: string | undefined;

  constructor(onChange: () => void, signal: AbortSignal) {
    this.#onChange = onChange;
    if (preferences.sinkId) this.audio.setSinkId?.(preferences.sinkId).catch(showError);
    // A stream ends after a day.
    this.audio.addEventListener("ended", () => this.#play(this.#channelId));
    this.audio.addEventListener("error", () => {
      toast(t.failed, "danger");
      this.#play(undefined);
    });
    signal.addEventListener("abort", () => this.#play(undefined));
  }

  get channelId(): string | undefined {
    return this.#channelId;
  }

  /** Goes over to a channel, or stops if it is the one playing. */
  toggle(channelId: string): void {
    this.#play(channelId === this.#channelId ? undefined : channelId);
  }

  #play(channelId: string | undefined): void {
    this.#channelId = channelId;
    this.audio.autoplay = true;
    // Browsers keep media by its address whatever the headers say, and would play the earlier moment again.
    if (channelId) this.audio.src = `/${channelId}/live?t=${Date.now()}`;
    else this.audio.removeAttribute("src");
    this.audio.load();
    this.#onChange();
  }
}
