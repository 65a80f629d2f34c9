// Keeps the player supplied with what is recorded: channels, days, coverage and levels.
import type { ChannelJson } from "../../routes/channels.ts";
import type { LevelsJson } from "../../routes/levels/mod.ts";
import { MINUTE_MS, SECOND_MS, type Span, subtractSpans } from "../../src/time/span.ts";
import type { CoverageJson, SpanJson } from "../../src/timeline/coverage_report.ts";
import { api } from "../ui/api.ts";
import { showError } from "../ui/toast.ts";
import type { Player } from "./player.ts";
import { TENTH_MS } from "./range.ts";
import { type Levels, NO_COVERAGE, spanAt } from "./state.ts";
import { lengthOf, reachOf } from "./view.ts";

const DAY_POINTS = 1440;
/** The view gets at least this many points, and half its width more on either side to scroll into. */
const VIEW_POINTS = 1000;
/** The step of the finest peaks that there are. */
const MIN_STEP_MS = 20;
/** A wheel or a drag changes the view many times a second; only where it comes to rest is asked for. */
const SETTLE_MS = 60;
const RETRY_MS = 10 * SECOND_MS;

/**
 * Gives a function that starts `work` afresh, calling off the run before. `work` returns when to do it again, if
 * ever. A hidden tab does not repeat it.
 */
function refresher(work: (signal: AbortSignal) => Promise<number | undefined>): (delayMs?: number) => void {
  let run: AbortController | undefined;
  return function start(delayMs = 0, isRepeat: boolean = false): void {
    run?.abort();
    const { signal } = run = new AbortController();
    setTimeout(async () => {
      if (signal.aborted) return;
      const againMs = isRepeat && document.hidden ? SECOND_MS : await work(signal).catch((error) => {
        showError(error);
        return RETRY_MS;
      });
      if (againMs && !signal.aborted) start(againMs, true);
    }, delayMs);
  };
}

function readSpans<T extends SpanJson>(spans: readonly T[]): (T & Span)[] {
  return spans.map((span) => ({ ...span, fromMs: Date.parse(span.from), toMs: Date.parse(span.to) }));
}

/** Asks a route of the channel on screen. */
function ask<T>(player: Player, route: string, signal?: AbortSignal, span?: Span, more?: object): Promise<T> {
  const query = span &&
    { from: new Date(span.fromMs).toISOString(), to: new Date(span.toMs).toISOString(), ...more };
  return api<T>(`/api/channels/${player.state.channelId}/${route}`, { query, signal });
}

async function askLevels(player: Player, signal: AbortSignal, span: Span, more: object): Promise<Levels> {
  const { peaks, loudness, dead_air, pending } = await ask<LevelsJson>(player, "levels", signal, span, more);
  const stepMs = lengthOf(span) / peaks.length;
  return {
    fromMs: span.fromMs,
    stepMs,
    peaks,
    loudness,
    deadAir: readSpans(dead_air),
    isPending: pending.length > 0,
  };
}

/** The span and step of the levels for a view. They lie on a grid, so that the waveform keeps its shape as it scrolls. */
function sheetOf({ state: { view, date }, calendar }: Player): Span & { stepMs: number } {
  const stepMs = MIN_STEP_MS *
    2 ** Math.max(0, Math.floor(Math.log2(lengthOf(view) / VIEW_POINTS / MIN_STEP_MS)));
  const reach = reachOf(date, calendar);
  const fromMs = Math.floor(Math.max(reach.fromMs, view.fromMs - lengthOf(view) / 2) / stepMs) * stepMs;
  const toMs = Math.ceil(Math.min(reach.toMs, view.toMs + lengthOf(view) / 2) / stepMs) * stepMs;
  return { fromMs, toMs, stepMs };
}

/** If the playhead rests where nothing is recorded, moves it to the day's first audio. */
export async function goToAudio(player: Player): Promise<void> {
  const { channelId, playheadMs } = player.state;
  const spans = readSpans((await ask<CoverageJson>(player, "coverage", undefined, player.day)).spans);
  const { state } = player;
  const isResting = !state.isPlaying && state.channelId === channelId && state.playheadMs === playheadMs;
  if (isResting && spans.length > 0 && !spanAt(spans, playheadMs)) player.seek(Math.ceil(spans[0].fromMs));
}

/** Loads what the player needs now, and again whenever that changes or grows. */
export function watchArchive(player: Player): void {
  const isGrowing = ({ fromMs, toMs }: Span): boolean =>
    player.channel.growing &&
    !!spanAt([{ fromMs: fromMs - MINUTE_MS, toMs: toMs + MINUTE_MS }], player.display.nowMs());

  const loadDays = refresher(async (signal) => {
    player.set({ days: (await ask<{ days: string[] }>(player, "days", signal)).days });
    return MINUTE_MS;
  });
  const loadChannels = refresher(async (signal) => {
    const channels = await api<ChannelJson[]>("/api/channels", { signal });
    // The channel on screen may have been taken out of the settings.
    if (channels.some(({ id }) => id === player.state.channelId)) player.set({ channels });
    else location.reload();
    return 15 * SECOND_MS;
  });
  const loadCoverage = refresher(async (signal) => {
    const reach = reachOf(player.state.date, player.calendar);
    const coverage = await ask<CoverageJson>(player, "coverage", signal, reach);
    const isSeen = (span: Span): boolean => lengthOf(span) > TENTH_MS;
    const damaged = readSpans(coverage.damaged);
    player.set({
      spans: readSpans(coverage.spans),
      gaps: readSpans(coverage.gaps).flatMap((gap) => subtractSpans(gap, damaged)).filter(isSeen),
      doubtful: readSpans(coverage.doubtful).filter(isSeen),
      damaged,
      unreadable: readSpans(coverage.unreadable),
    });
    return isGrowing(reach) || coverage.unreadable.length > 0 ? 3 * SECOND_MS : MINUTE_MS;
  });
  // Measuring a whole day of another program's files would read them all, so this takes only what is known.
  const loadDayLevels = refresher(async (signal) => {
    const dayLevels = await askLevels(player, signal, player.day, { points: DAY_POINTS, measure: false });
    player.set({ dayLevels });
    return dayLevels.isPending || isGrowing(player.day) ? 20 * SECOND_MS : undefined;
  });
  let sheet: ReturnType<typeof sheetOf> | undefined;
  const loadViewLevels = refresher(async (signal) => {
    const asked = sheet = sheetOf(player);
    const viewLevels = await askLevels(player, signal, asked, { points: lengthOf(asked) / asked.stepMs });
    if (player.state.viewLevels?.isPending && !viewLevels.isPending) loadDayLevels();
    player.set({ viewLevels });
    if (viewLevels.isPending) return SECOND_MS;
    return isGrowing(asked) ? Math.max(SECOND_MS, asked.stepMs) : undefined;
  });

  loadChannels(15 * SECOND_MS);
  player.watch(["channelId"], () => {
    player.set({ days: [], ...NO_COVERAGE, dayLevels: undefined, viewLevels: undefined });
    loadDays();
  });
  player.watch(["channelId", "date"], () => {
    loadCoverage();
    loadDayLevels();
    loadViewLevels();
  });
  player.watch(["view"], ({ view }) => {
    if (sheet?.stepMs === sheetOf(player).stepMs && sheet.fromMs <= view.fromMs && view.toMs <= sheet.toMs) {
      return;
    }
    sheet = undefined;
    loadViewLevels(SETTLE_MS);
  });
}
