import { type Catalog, countBefore } from "../archive/catalog.ts";
import type { Recording } from "../archive/recording.ts";
import { timeRuns } from "../audio/layout.ts";
import { samplesPerFrame } from "../audio/mpeg/frame.ts";
import { addDays, broadcastDate, type Calendar, daySpan, type IsoDate } from "../time/broadcast_day.ts";
import { type Span, subtractSpans } from "../time/span.ts";
import { findStretches, JOIN_MS, type Stretch } from "./stretches.ts";

/** What is recorded and what is missing. Together they make up the span that was asked about. */
export interface Coverage {
  readonly spans: readonly Span[];
  readonly gaps: readonly Span[];
}

function damagedSpans({ layout, startMs }: Recording): Span[] {
  if (layout.runs.length === 1) return [];
  return timeRuns(layout).flatMap(({ run, originMs }) => {
    if (run.kind !== "mpeg" || !run.lostFrames) return [];
    const lostMs = run.lostFrames * samplesPerFrame(run.format) * 1000 / run.format.sampleRate;
    return [{ fromMs: startMs + originMs - lostMs, toMs: startMs + originMs }];
  });
}

/** The coverage of `span` by stretches already found. */
export function coverageOf(stretches: readonly Stretch[], span: Span): Coverage {
  const gaps = subtractSpans(
    span,
    stretches.flatMap((each) => subtractSpans(each, damagedSpans(each.recording))),
  );
  return { spans: subtractSpans(span, gaps), gaps };
}

/** What is recorded of `span`, by the clock. */
export async function findCoverage(catalog: Catalog, span: Span): Promise<Coverage> {
  return coverageOf(await findStretches(catalog, span), span);
}

const SEARCH_FILES = 8;

/** Of the recordings named before `timeMs`, the one that ends last. */
export async function lastRecording(
  catalog: Catalog,
  timeMs: number = Infinity,
): Promise<Recording | undefined> {
  const files = await catalog.files();
  for (let end = countBefore(files, timeMs); end > 0; end -= SEARCH_FILES) {
    const found = await catalog.recordings(files.slice(Math.max(0, end - SEARCH_FILES), end));
    if (found.length > 0) return found.reduce((a, b) => b.endMs > a.endMs ? b : a);
  }
}

/** The first recording named at or after `timeMs`. */
export async function firstRecording(
  catalog: Catalog,
  timeMs: number = -Infinity,
): Promise<Recording | undefined> {
  const files = await catalog.files();
  for (let start = countBefore(files, timeMs); start < files.length; start++) {
    const [found] = await catalog.recordings([files[start]]);
    if (found) return found;
  }
}

/** From the first audio to the last, or undefined if there is none. */
export async function findExtent(catalog: Catalog): Promise<Span | undefined> {
  const [first, last] = await Promise.all([firstRecording(catalog), lastRecording(catalog)]);
  return first && last && { fromMs: first.startMs, toMs: last.endMs };
}

/** The broadcast days that have recordings, in order. It goes by names, and opens a file only before a blank day. */
export async function recordedDates(catalog: Catalog, calendar: Calendar): Promise<IsoDate[]> {
  const files = await catalog.files();
  const dates: IsoDate[] = [];
  for (let index = 0; index < files.length;) {
    const date = broadcastDate(files[index].namedMs, calendar);
    dates.push(date);
    index = countBefore(files, daySpan(date, calendar).toMs);
    const nextMs = files.at(index)?.namedMs ?? Infinity;
    // The day's last recording may run on into days that have no file of their own.
    for (let later = addDays(date, 1); daySpan(later, calendar).toMs <= nextMs; later = addDays(later, 1)) {
      const [last] = await catalog.recordings([files[index - 1]]);
      if (!last || last.endMs < daySpan(later, calendar).fromMs + JOIN_MS) break;
      dates.push(later);
    }
  }
  return dates;
}
