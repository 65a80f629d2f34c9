import { mergeSpans, SECOND_MS, type Span, subtractSpans } from "../../src/time/span.ts";
import { h, setText } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { clockText } from "../ui/time_text.ts";
import { shareAt } from "./drag.ts";
import {
  type Band,
  createCanvas,
  paintHatched,
  paintMarks,
  paintRuler,
  paintSpans,
  paintWave,
} from "./paint.ts";
import type { Player } from "./player.ts";
import { COVERAGE_KEYS, type Levels, type State } from "./state.ts";
import { addTrackGestures, LANE_PX, markAt, RULER_PX, timeAt } from "./track_gestures.ts";
import { lengthOf, shareOf } from "./view.ts";

/** The names of what the timeline shows. */
export const trackWords = messages({
  timeline: ["Timeline", "タイムライン"],
  recorded: ["Recorded", "録音あり"],
  gap: ["Not recorded", "録音なし"],
  doubtful: ["Doubtful time", "時刻が不確か"],
  damaged: ["Damaged", "破損"],
  unreadable: ["Cannot be read now", "現在読み出せません"],
  hidden: ["Hidden audio", "隠れた録音"],
  deadAir: ["Dead air", "無音"],
  unmeasured: ["Not measured yet", "波形は未解析"],
  measuring: ["Measuring the waveform…", "波形を解析中…"],
});

/** The recorded time in view that has no levels. Left blank, it would look like silence. */
function unmeasuredSpans({ spans, view }: State, levels: Levels | undefined): Span[] {
  const { fromMs = 0, stepMs = 0, peaks = [] } = levels ?? {};
  const measured = mergeSpans(
    peaks.flatMap((db, at) =>
      db === null ? [] : { fromMs: fromMs + at * stepMs, toMs: fromMs + (at + 1) * stepMs }
    ),
  );
  return spans.filter((span) => span.toMs > view.fromMs && span.fromMs < view.toMs)
    .flatMap((span) => subtractSpans(span, measured)).filter((span) => lengthOf(span) > lengthOf(view) / 500);
}

function paintTrack({ state, calendar }: Player, whole: Omit<Band, "span">): void {
  const levels = state.viewLevels ?? state.dayLevels;
  const marks = Object.values(state.marks).flat();
  const ruler = { ...whole, span: state.view, height: RULER_PX };
  const top = RULER_PX + (marks.length > 0 ? LANE_PX : 0);
  const body = { ...ruler, top, height: whole.height - top };
  paintRuler(ruler, calendar, whole.height);
  paintSpans({ ...body, top: top + Math.floor(body.height / 2), height: 1 }, state.spans, "wave-soft");
  paintHatched(body, unmeasuredSpans(state, levels), trackWords.unmeasured);
  paintSpans(body, levels?.deadAir ?? [], "warn-soft", [trackWords.deadAir, "warn"]);
  paintSpans(body, state.doubtful, "doubtful-soft");
  if (levels) paintWave({ ...body, top: top + 6, height: body.height - 12 }, levels);
  paintSpans(body, state.gaps, "gap-fill", [trackWords.gap, "muted"]);
  paintSpans({ ...body, height: 26 }, state.doubtful, "doubtful", [trackWords.doubtful, "on-fault"]);
  paintSpans(body, state.damaged, "damaged", [trackWords.damaged, "on-fault"]);
  paintSpans(body, state.unreadable, "unreadable", [trackWords.unreadable, "on-fault"]);
  paintMarks({ ...ruler, top: RULER_PX, height: LANE_PX - 2 }, marks);
}

/** The time under the pointer, and the log's line there. */
function createHint(player: Player, track: HTMLElement): HTMLElement {
  const text = h("span");
  const hint = h("div", { class: "hint" }, text);
  track.addEventListener("pointermove", (event) => {
    const share = shareAt(track, event);
    const timeMs = timeAt(player, share);
    hint.style.left = `${100 * share}%`;
    hint.classList.toggle("flipped", share > 0.5);
    setText(
      text,
      `${clockText(timeMs, player.calendar, true)}  ${markAt(player, timeMs)?.label ?? ""}`.trim(),
    );
  });
  return hint;
}

/** The large timeline: the waveform of the view, with the range and the playhead over it. */
export function createTrack(player: Player): HTMLElement {
  const { canvas, redraw } = createCanvas((whole) => paintTrack(player, whole));
  const [range, playhead] = [h("div", { class: "range" }), h("div", { class: "playhead" })];
  const handles = {
    inMs: h("div", { class: "handle in" }, h("span", {}, "IN")),
    outMs: h("div", { class: "handle out" }, h("span", {}, "OUT")),
  };
  const track = h(
    "div",
    { class: "track", role: "slider", tabindex: 0, "aria-label": trackWords.timeline, "aria-valuemin": 0 },
    [canvas, range, handles.inMs, handles.outMs, playhead],
  );
  track.append(createHint(player, track));
  addTrackGestures(player, track);

  // Far outside the view, a percentage would be more than layout can hold.
  const percent = (timeMs: number): number =>
    100 * Math.max(-1, Math.min(2, shareOf(player.state.view, timeMs)));
  player.watch(["view", ...COVERAGE_KEYS, "viewLevels", "dayLevels", "marks"], redraw);
  player.watch(["view", "inMs", "outMs"], (state) => {
    for (const end of ["inMs", "outMs"] as const) {
      handles[end].hidden = state[end] === undefined;
      handles[end].style.left = `${percent(state[end] ?? 0)}%`;
    }
    range.hidden = handles.inMs.hidden || handles.outMs.hidden;
    range.style.left = handles.inMs.style.left;
    range.style.right = `${100 - percent(state.outMs ?? 0)}%`;
  });
  player.watch(
    ["view", "playheadMs"],
    ({ playheadMs }) => playhead.style.left = `${percent(playheadMs).toFixed(2)}%`,
  );
  // A screen reader would speak every change, so it is told only where playing starts and stops.
  player.watch(["playheadMs", "isPlaying"], ({ playheadMs, isPlaying, isLoading }) => {
    if (isPlaying && !isLoading) return;
    track.ariaValueMax = String(lengthOf(player.day) / SECOND_MS);
    track.ariaValueNow = String(Math.floor((playheadMs - player.day.fromMs) / SECOND_MS));
    track.ariaValueText = clockText(playheadMs, player.calendar, true);
  });
  return track;
}
