import { h, setText } from "../ui/dom.ts";
import { icon } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import { clockText, dateTimeText } from "../ui/time_text.ts";
import { toast } from "../ui/toast.ts";
import type { Player } from "./player.ts";
import { type End, toTenth } from "./range.ts";
import { readField, timeField } from "./time_field.ts";
import { readTypedEnd, readTypedTime } from "./typed_time.ts";
import { lengthOf, USUAL_ZOOM_MS } from "./view.ts";

const t = messages({
  type: ["Go to a time", "時刻を指定"],
  cue: ["Type a time to go there", "時刻を入力して移動"],
  hint: ["Type a time such as 120000, then Enter", "120000 のように入力して Enter"],
  future: [
    (time: string) => `${time} has not come yet.`,
    (time: string) => `${time} はまだ放送されていません。`,
  ],
});

/** The large clock, which is also where a time is typed. */
export interface Clock {
  readonly element: HTMLElement;
  readonly input: HTMLInputElement;
  /** The time that has been typed for one end of the range, else the time heard. Undefined if it is mistyped. */
  takeTime(end: End): number | undefined;
}

/** Builds it. `onDone` moves the focus on once a time has been entered. */
export function createClock(player: Player, onDone: () => void): Clock {
  const { calendar } = player;
  const [seconds, tenths] = [h("span"), h("small")];
  const input = timeField({
    "aria-label": t.type,
    title: t.hint,
    placeholder: "HHMMSS",
    enterkeyhint: "go",
    oninput: () => input.classList.toggle("long", input.value.length > 10),
    onblur: () => input.value = "",
    onkeydown: (event) => event.key === "Escape" && !event.isComposing && onDone(),
  });

  function takeTime(end?: End): number | undefined {
    if (input.value.trim() === "") return player.timeMs;
    const { date, inMs } = player.state;
    const nowMs = player.display.nowMs();
    // An IN left behind on another day says nothing about this time.
    const followsIn = end === "outMs" && inMs !== undefined &&
      Math.abs(inMs - player.timeMs) < lengthOf(player.day) / 2;
    const timeMs = readField(
      input,
      (typed) =>
        followsIn ? readTypedEnd(typed, inMs, calendar, nowMs) : readTypedTime(typed, date, calendar, nowMs),
    );
    if (timeMs === undefined) input.select();
    else onDone();
    return timeMs;
  }

  function submit(event: Event): void {
    event.preventDefault();
    const timeMs = takeTime();
    if (timeMs === undefined) return;
    if (player.channel.growing && timeMs > player.display.nowMs()) {
      return toast(t.future(dateTimeText(timeMs, calendar)), "danger");
    }
    player.play(timeMs);
    player.look(timeMs, Math.min(lengthOf(player.state.view), USUAL_ZOOM_MS));
    onDone();
  }

  player.watch(["playheadMs"], ({ playheadMs }) => {
    const text = clockText(toTenth(playheadMs), calendar, true);
    setText(seconds, text.slice(0, -2));
    setText(tenths, text.slice(-2));
  });
  const face = h("div", { role: "timer" }, seconds, tenths);
  const cue = h("span", { class: "cue", "aria-hidden": true }, icon("keyboard"), t.cue);
  return { element: h("form", { class: "clock", onsubmit: submit }, face, cue, input), input, takeTime };
}
