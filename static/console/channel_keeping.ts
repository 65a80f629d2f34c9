// How long a new channel is kept, in what quality and where, and what its disk will hold.
import type { RootJson } from "../../src/station/preview/json_types.ts";
import { formatBytes } from "../../src/base/sizes.ts";
import { field, fill, h } from "../ui/dom.ts";
import { t } from "./channel_words.ts";

/** The fields, and the forecast under them. */
export interface Keeping {
  readonly element: HTMLElement;
  /** Give it the bitrate of a stream that is copied, which leaves no quality to choose. */
  update(copyBitrate?: number): void;
  value(): { root: string; keep_days: number; format: string; bitrate?: number };
}

/** 48 kHz stereo WAV, in kbit/s. */
const WAV_BITRATE = 1536;
const BITRATES = [64, 96, 128, 160, 192, 256, 320, WAV_BITRATE];
const DAY_BYTES_PER_KBIT = 125 * 86_400;

/** The part of the form that only a new channel has. Later it is changed among the everyday settings. */
export function createKeeping(roots: readonly RootJson[]): Keeping {
  let copied: number | undefined;
  const days = h("input", { type: "number", min: 0, max: 36_500, value: 90, required: true, oninput: draw });
  const quality = h(
    "select",
    { onchange: draw },
    BITRATES.map((value) =>
      h("option", { value, selected: value === 128 }, value === WAV_BITRATE ? "WAV" : `MP3 ${value} kbit/s`)
    ),
  );
  const place = h("select", { onchange: draw }, roots.map(({ path }) => h("option", { value: path }, path)));
  const qualityField = field(t.quality, quality);
  const forecast = h("div", { role: "status" });

  function draw(): void {
    const { path, free_bytes: free, bytes_per_day: others } = roots[place.selectedIndex];
    const perDay = (copied || Number(quality.value)) * DAY_BYTES_PER_KBIT;
    const kept = Math.max(0, Math.floor(days.valueAsNumber) || 0);
    const fit = Math.floor((free ?? 0) / (perDay + others));
    const warning = free === null ? t.unknownSpace : kept === 0 ? t.fillsUp : kept > fit && t.tooLong;
    qualityField.hidden = copied !== undefined;
    forecast.className = `banner forecast ${warning ? "warn" : "ok"}`;
    fill(
      forecast,
      free !== null && h("b", {}, t.holds(formatBytes(free), fit.toLocaleString("en"))),
      free !== null && kept > 0 &&
        h("progress", { max: Math.max(fit, kept), value: kept, "aria-hidden": true }),
      h(
        "span",
        {},
        [
          t.perDay(formatBytes(perDay)),
          kept > 0 && t.needs(kept, formatBytes(kept * perDay)),
          others > 0 && t.shared(formatBytes(others)),
          warning,
        ].filter(Boolean).join(" "),
      ),
      roots.length === 1 && h("small", { class: "mono" }, path),
    );
  }

  draw();
  return {
    element: h(
      "div",
      { class: "stack" },
      h("div", { class: "pair" }, field(t.keep, days, t.keepHint), qualityField),
      roots.length > 1 && field(t.place, place),
      forecast,
    ),
    update(copyBitrate): void {
      copied = copyBitrate;
      draw();
    },
    value() {
      const bitrate = Number(quality.value);
      const format = copied !== undefined ? "copy" : bitrate === WAV_BITRATE ? "wav" : "mp3";
      // A copy's `bitrate` is what the disk forecasts go by.
      const wanted = Math.min(320, copied || bitrate);
      const stored = format === "wav" ? undefined : BITRATES.find((each) => each >= wanted);
      return { root: place.value, keep_days: days.valueAsNumber, format, bitrate: stored };
    },
  };
}
