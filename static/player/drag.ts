/** A press that moves less than this is a click. */
const SLOP_PX = 4;

/** What to do with one press. Places are shares of the element's width, from 0 to 1. */
export interface Drag {
  /** Called once it has moved far enough to be no click. */
  move?(share: number): void;
  end?(share: number, hasMoved: boolean): void;
}

/** Where a pointer is across an element. */
export function shareAt(element: HTMLElement, { clientX }: { clientX: number }): number {
  const { left, width } = element.getBoundingClientRect();
  return Math.max(0, Math.min(1, (clientX - left) / width));
}

/** What an element does when it is pressed. */
export interface Gestures {
  press(share: number, event: PointerEvent): Drag;
  /** Two fingers are now `ratio` times as far apart as they just were, about `share`. */
  pinch?(ratio: number, share: number): void;
  /** Told when the first pointer goes down and when the last comes up. */
  hold?(isHeld: boolean): void;
}

/** Follows clicks, drags and pinches on an element, by mouse, pen or finger. */
export function followPointers(element: HTMLElement, gestures: Gestures): void {
  const places = new Map<number, number>();
  let drag: Drag | undefined;
  let [startX, hasMoved] = [0, false];
  const spread = (): number => Math.max(...places.values()) - Math.min(...places.values()) + 20;

  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    places.set(event.pointerId, event.clientX);
    gestures.hold?.(true);
    [startX, hasMoved] = [event.clientX, false];
    drag = places.size === 1 ? gestures.press(shareAt(element, event), event) : undefined;
  });
  element.addEventListener("pointermove", (event) => {
    if (!places.has(event.pointerId)) return;
    const before = spread();
    places.set(event.pointerId, event.clientX);
    if (places.size === 2) {
      const [one, other] = places.values();
      gestures.pinch?.(spread() / before, shareAt(element, { clientX: (one + other) / 2 }));
    }
    hasMoved ||= Math.abs(event.clientX - startX) > SLOP_PX;
    if (hasMoved) drag?.move?.(shareAt(element, event));
  });
  for (const name of ["pointerup", "pointercancel"] as const) {
    element.addEventListener(name, (event) => {
      if (!places.delete(event.pointerId)) return;
      gestures.hold?.(places.size > 0);
      if (name === "pointerup") drag?.end?.(shareAt(element, event), hasMoved);
      drag = undefined;
    });
  }
}
