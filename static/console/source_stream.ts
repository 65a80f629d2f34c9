// Typing a stream's URL, and hearing it.
import type { ChannelSetupJson } from "../../src/station/preview/json_types.ts";
import { messageOf } from "../../src/base/errors.ts";
import { ApiError } from "../ui/api.ts";
import { field, fill, h, setText } from "../ui/dom.ts";
import { icon } from "../ui/icons.ts";
import { createMeter } from "../ui/meter.ts";
import { t } from "./channel_words.ts";
import type { SourcePane } from "./source_card.ts";
import { type Asking, createSpeaker, readingsOf } from "./source_preview.ts";

/** A stream, and whether to store it as it comes. */
export interface StreamPane extends SourcePane {
  /** Its bitrate if it is to be copied: 0 where that is not known. */
  copyBitrate(): number | undefined;
}

/** `onChange` is told when `copyBitrate` may have changed. */
export function createStreamPane(
  asking: Asking,
  onChange: () => void,
  present?: ChannelSetupJson,
): StreamPane {
  const isKept = present?.kind === "url";
  const wasCopy = present?.format === "copy";
  let [shown, trial] = [asking.signal, new AbortController()];
  let isHeard = false;
  let bitrate = 0;
  const address: HTMLInputElement = h("input", {
    required: !isKept,
    pattern: String.raw`\s*(?:[Hh]ttps?|HTTPS?|rtsp|rtmps?|rtp|srt|udp)://\S+\s*`,
    title: t.addressRule,
    placeholder: isKept ? present.source : "http://studio:8000/air.mp3",
    inputmode: "url",
    autocomplete: "off",
    autocapitalize: "none",
    spellcheck: "false",
    oninput(event): void {
      forget();
      if ((event as InputEvent).inputType === "insertFromPaste") check();
    },
    onchange: check,
  });
  const button = h("button", { type: "button", onclick: toggle });
  const meter = createMeter({ redLineDb: -9 });
  const note = h("p", { class: "muted", role: "status" });
  const copy = h("input", { type: "checkbox", checked: wasCopy, onchange: onChange });
  const offer = h(
    "div",
    { class: "banner info offer", hidden: !wasCopy },
    h("label", { class: "check" }, copy, t.copy),
    h("small", {}, t.copyText),
  );

  function stop(): void {
    trial.abort();
    isHeard = false;
    meter.show([]);
    fill(button, icon("play"), t.listen);
    fill(note);
  }

  function forget(): void {
    stop();
    offer.hidden = !(wasCopy && !address.value);
    onChange();
  }

  /** Without `isAloud` it only finds out whether audio comes, and of what kind. */
  async function attempt(isAloud: boolean): Promise<void> {
    stop();
    const own = trial = new AbortController();
    const signal = AbortSignal.any([shown, own.signal]);
    const play = isAloud ? createSpeaker(signal) : undefined;
    if ((isHeard = isAloud)) fill(button, icon("stop"), t.stop);
    note.className = "muted";
    setText(note, t.connecting);
    let ending = "";
    try {
      for await (const reading of readingsOf({ url: address.value }, { ...asking, signal })) {
        if (offer.hidden === !!reading.copy_bitrate || (reading.copy_bitrate && !bitrate)) {
          offer.hidden = !(bitrate = reading.copy_bitrate ?? 0);
          onChange();
        }
        meter.show(reading.peak_db!.map((peakDb) => ({ peakDb })));
        setText(note, [isAloud ? t.playing : t.arriving, reading.title].filter(Boolean).join(": "));
        play?.(reading);
      }
    } catch (error) {
      ending = error instanceof ApiError && error.status === 400
        ? t.addressRule
        : t.noSound(messageOf(error));
    }
    if (own !== trial || own.signal.aborted) return;
    const fault = signal.aborted ? "" : ending;
    stop();
    note.className = "error";
    setText(note, fault);
  }

  function check(): void {
    if (!isHeard && address.value && address.validity.valid) attempt(false);
  }

  function toggle(): void {
    if (isHeard) stop();
    else if (address.reportValidity() && address.value) attempt(true);
    else address.focus();
  }

  stop();
  return {
    element: h(
      "div",
      { class: "stack" },
      h("div", { class: "beside" }, field(t.address, address), button),
      isKept && h("small", {}, t.keepAddress),
      meter.element,
      note,
      offer,
    ),
    open: (signal) => shown = signal,
    value: () => address.value.trim() ? { url: address.value } : undefined,
    copyBitrate: () => copy.checked && !offer.hidden ? bitrate : undefined,
  };
}
