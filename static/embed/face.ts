// What the embedded player looks like.
import { broadcastDate, type Calendar } from "../../src/time/broadcast_day.ts";
import { HOUR_MS } from "../../src/time/span.ts";
import { fill, h, setText } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { clockText, dateText } from "../ui/time_text.ts";

/** element.css, which the server puts into the script. */
declare const EMBED_STYLE: string;

const t = messages({
  play: ["Play", "再生"],
  stop: ["Stop", "停止"],
  live: ["Live", "ライブ"],
  position: ["Position", "再生位置"],
});

/** The bars of the waveform. */
export const WAVE_POINTS = 80;

/** What an element has been given to play. Without an end, its slider covers an hour. */
export interface Shown {
  readonly channelId: string;
  readonly title: string;
  readonly calendar: Calendar;
  readonly fromMs: number;
  readonly toMs?: number;
  readonly isLive: boolean;
}

interface Face {
  show(shown: Shown, audio: readonly HTMLElement[]): void;
  move(timeMs: number, status: string): void;
  wave(levels: readonly (number | null)[]): void;
  /** Shows what went wrong, or with no text clears it. */
  fail(text: string): void;
}

/** Fills a shadow root. */
export function createFace(root: ShadowRoot, actions: { toggle(): void; seek(timeMs: number): void }): Face {
  let shown: Shown;
  let isHeld = false;
  const [title, date, bars, players] = [
    h("b"),
    h("small"),
    h("div", { class: "bars" }),
    h("div", { hidden: true }),
  ];
  const [clock, note] = [h("span", { role: "timer" }), h("p", { role: "alert" })];
  const button = h("button", { disabled: true, "aria-label": t.play, onclick: actions.toggle });
  const slider: HTMLInputElement = h("input", {
    type: "range",
    disabled: true,
    value: 0,
    "aria-label": t.position,
    oninput(): void {
      isHeld = true;
      place(shown.fromMs + slider.valueAsNumber * 1000);
    },
    onchange(): void {
      isHeld = false;
      actions.seek(shown.fromMs + slider.valueAsNumber * 1000);
    },
    onpointerup: () => isHeld = false,
  });
  const track = h("div", { class: "track" }, bars, slider);

  function place(timeMs: number): void {
    const seconds = (timeMs - shown.fromMs) / 1000;
    setText(clock, slider.ariaValueText = clockText(timeMs, shown.calendar));
    setText(date, shown.isLive ? t.live : dateText(broadcastDate(timeMs, shown.calendar)));
    slider.valueAsNumber = seconds;
    track.style.setProperty("--at", `${Math.min(100, 100 * seconds / Number(slider.max))}%`);
  }

  const sheet = new CSSStyleSheet();
  sheet.replaceSync(EMBED_STYLE);
  root.adoptedStyleSheets = [sheet];
  root.append(
    h("div", { class: "box" }, button, h("div", { class: "text" }, title, date, clock), track, note),
    players,
  );
  return {
    show(next, audio): void {
      shown = next;
      slider.max = String(((next.toMs ?? next.fromMs + HOUR_MS) - next.fromMs) / 1000);
      button.disabled = slider.disabled = false;
      track.hidden = next.isLive;
      setText(title, next.title);
      fill(players, audio);
      for (const emptied of [bars, note]) fill(emptied);
    },
    move(timeMs, status): void {
      button.className = status;
      button.ariaLabel = status === "stopped" ? t.play : t.stop;
      if (!isHeld) place(timeMs);
    },
    wave: (levels) =>
      fill(
        bars,
        levels.map((db) =>
          h("i", db === null ? { class: "unknown" } : { style: `height: ${150 * 10 ** (db / 40)}%` })
        ),
      ),
    fail: (text) => setText(note, text),
  };
}
