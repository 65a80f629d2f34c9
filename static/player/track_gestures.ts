// What the pointer does on the large timeline.
import { type Drag, followPointers, shareAt } from "./drag.ts";
import type { TimelineMark } from "./panel.ts";
import type { Player } from "./player.ts";
import { rangeOf, toTenth } from "./range.ts";
import { lengthOf } from "./view.ts";

/** The heights of the ruler and of the lane of marks under it. */
export const RULER_PX = 24;
export const LANE_PX = 22;

/** A notch of a wheel is about 100. */
const WHEEL_PER_DOUBLING = 250;

/** The time at a share of the view's width. */
export function timeAt({ state: { view } }: Player, share: number): number {
  return toTenth(view.fromMs + share * lengthOf(view));
}

/** Of the marks at a time, the one drawn on top. */
export function markAt({ state }: Player, timeMs: number): TimelineMark | undefined {
  return Object.values(state.marks).flat().findLast(({ fromMs, toMs = fromMs }) =>
    fromMs <= timeMs && timeMs < toMs
  );
}

function zoomAbout(player: Player, share: number, factor: number): void {
  const { view } = player.state;
  player.look(view.fromMs + share * lengthOf(view), lengthOf(view) * factor, share);
}

/** Stretches the range from `fixedMs` to the pointer, on whichever side that is. */
function stretch(player: Player, fixedMs: number): (share: number) => void {
  return (share) => {
    const timeMs = timeAt(player, share);
    if (timeMs !== fixedMs) player.set({ inMs: Math.min(fixedMs, timeMs), outMs: Math.max(fixedMs, timeMs) });
  };
}

function dragHandle(player: Player, isIn: boolean): Drag {
  const { inMs, outMs } = player.state;
  const fixedMs = isIn ? outMs : inMs;
  if (fixedMs !== undefined) return { move: stretch(player, fixedMs) };
  return { move: (share) => player.set({ [isIn ? "inMs" : "outMs"]: timeAt(player, share) }) };
}

function press(player: Player, track: HTMLElement, startShare: number, event: PointerEvent): Drag {
  const handle = (event.target as HTMLElement).closest(".handle");
  if (handle) return dragHandle(player, handle.classList.contains("in"));
  const startMs = timeAt(player, startShare);
  const y = event.clientY - track.getBoundingClientRect().top;
  if (y < RULER_PX) {
    const move = (share: number): void => {
      player.stop();
      player.seek(timeAt(player, share));
    };
    return { move, end: (share) => player.play(timeAt(player, share)) };
  }
  // A finger scrolls, as it does everywhere else.
  const isFinger = event.pointerType === "touch";
  return {
    move: isFinger ? (share) => player.look(startMs, undefined, share) : stretch(player, startMs),
    end(_, hasMoved): void {
      if (hasMoved && isFinger) return;
      const mark = !hasMoved && y < RULER_PX + LANE_PX && markAt(player, startMs);
      if (mark) player.set({ inMs: mark.fromMs, outMs: mark.toMs });
      const range = (hasMoved || mark) && rangeOf(player.state);
      if (range) player.play(range.fromMs, { toMs: range.toMs });
      else player.play(startMs);
    },
  };
}

/** A click plays, a drag selects, and the wheel or two fingers zoom. */
export function addTrackGestures(player: Player, track: HTMLElement): void {
  followPointers(track, {
    hold: (isHeld) => player.isViewHeld = isHeld,
    press: (share, event) => press(player, track, share, event),
    pinch: (ratio, share) => zoomAbout(player, share, 1 / ratio),
  });
  track.addEventListener("wheel", (event) => {
    event.preventDefault();
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 33;
    const { view } = player.state;
    if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      const share = (event.deltaX || event.deltaY) * unit / track.clientWidth;
      player.look(view.fromMs + share * lengthOf(view), undefined, 0);
    } else zoomAbout(player, shareAt(track, event), 2 ** (event.deltaY * unit / WHEEL_PER_DOUBLING));
  }, { passive: false });
}
