// IN and OUT.
import type { Span } from "../../src/time/span.ts";
import { messages } from "../ui/messages.ts";
import { toast } from "../ui/toast.ts";
import type { Player } from "./player.ts";
import type { State } from "./state.ts";

const t = messages({ needed: ["Set IN and OUT first.", "先に IN と OUT を指定してください。"] });

/** IN and OUT are set to this. */
export const TENTH_MS = 100;

/** One end of the range. */
export type End = "inMs" | "outMs";

/** The nearest tenth of a second, which is what the clock shows. */
export function toTenth(timeMs: number): number {
  return Math.round(timeMs / TENTH_MS) * TENTH_MS;
}

/** From IN to OUT, if both are set. */
export function rangeOf({ inMs, outMs }: State): Span | undefined {
  return inMs === undefined || outMs === undefined ? undefined : { fromMs: inMs, toMs: outMs };
}

/** Whether two spans are one item, give or take some trimming: they share most of each. */
function isMuchTheSame(a: Span, b: Span): boolean {
  const sharedMs = Math.min(a.toMs, b.toMs) - Math.max(a.fromMs, b.fromMs);
  return sharedMs > 0.6 * Math.max(a.toMs - a.fromMs, b.toMs - b.fromMs);
}

/** What the log calls a span. It is worked out from the times, so a range that has moved on never keeps an old name. */
export function titleOf({ named, channelId, marks }: State, span: Span): string | undefined {
  if (named?.channelId === channelId && isMuchTheSame(named, span)) return named.title;
  return marks.log?.find(({ fromMs, toMs = fromMs }) => isMuchTheSame({ fromMs, toMs }, span))?.label;
}

/** The range, for something that cannot be done without one. If there is none it says so. */
export function requireRange(player: Player): Span | undefined {
  const range = rangeOf(player.state);
  if (!range) toast(t.needed, "danger");
  return range;
}

/** Sets one end. If that would turn the range round, the other end is cleared. */
export function mark(player: Player, end: End, timeMs: number): void {
  const ends = { inMs: player.state.inMs, outMs: player.state.outMs, [end]: toTenth(timeMs) };
  const isTurned = ends.inMs !== undefined && ends.outMs !== undefined && ends.inMs >= ends.outMs;
  player.set(isTurned ? { inMs: undefined, outMs: undefined, [end]: ends[end] } : ends);
}
