import { h } from "../ui/dom.ts";
import { followPointers } from "./drag.ts";
import { createCanvas, paintRuler, paintSpans } from "./paint.ts";
import type { Player } from "./player.ts";
import { rangeOf, TENTH_MS, toTenth } from "./range.ts";
import { COVERAGE_KEYS, FAULTS } from "./state.ts";
import { lengthOf, shareOf } from "./view.ts";

const RULER_PX = 18;
const PIPS_PX = 4;

/** The whole broadcast day in one strip: what is recorded, and where the large timeline is looking. */
export function createOverview(player: Player): HTMLElement {
  const { canvas, redraw } = createCanvas((whole) => {
    const { spans, gaps, dayLevels, marks } = player.state;
    const ruler = { ...whole, span: player.day, height: RULER_PX };
    const strip = { ...ruler, top: RULER_PX + PIPS_PX, height: whole.height - RULER_PX - 2 * PIPS_PX };
    paintRuler(ruler, player.calendar, whole.height);
    paintSpans(strip, spans, "recorded");
    paintSpans(strip, gaps, "gap-fill");
    paintSpans(strip, dayLevels?.deadAir ?? [], "dead-air");
    for (const name of FAULTS) paintSpans(strip, player.state[name], name);
    const hits = Object.values(marks).flat().filter((mark) => mark.isHighlighted);
    const pips = { ...ruler, top: whole.height - PIPS_PX + 1, height: PIPS_PX };
    paintSpans(pips, hits.map(({ fromMs, toMs = fromMs }) => ({ fromMs, toMs })), "warn");
    const range = rangeOf(player.state);
    paintSpans(pips, range ? [range] : [], "accent");
  });
  const [frame, playhead] = [h("div", { class: "window" }), h("div", { class: "playhead" })];
  // The large timeline's slider and the clock do the same by keyboard.
  const element = h("div", { class: "overview", "aria-hidden": true }, canvas, frame, playhead);
  const percent = (timeMs: number): string => `${(100 * shareOf(player.day, timeMs)).toFixed(2)}%`;
  const timeAt = (share: number): number =>
    toTenth(Math.min(player.day.toMs - TENTH_MS, player.day.fromMs + share * lengthOf(player.day)));

  followPointers(element, {
    press: () => ({
      move(share): void {
        player.stop();
        player.seek(timeAt(share));
        player.look(timeAt(share));
      },
      end(share): void {
        player.play(timeAt(share));
        player.look(player.state.playheadMs);
      },
    }),
  });
  player.watch(["date", ...COVERAGE_KEYS, "dayLevels", "marks", "inMs", "outMs"], redraw);
  player.watch(["view", "date"], ({ view }) => {
    frame.style.left = percent(view.fromMs);
    frame.style.width = percent(player.day.fromMs + lengthOf(view));
  });
  player.watch(["playheadMs"], ({ playheadMs }) => playhead.style.left = percent(playheadMs));
  return element;
}
