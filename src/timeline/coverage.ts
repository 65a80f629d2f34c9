import { type Catalog, countBefore } from "../archive/catalog.ts";
import type { Inspection } from "../archive/inspector.ts";
import type { Recording, RecordingFile } from "../archive/recording.ts";
import type { Store } from "../archive/stores/store.ts";
import { addDays, broadcastDate, type Calendar, daySpan, type IsoDate } from "../time/broadcast_day.ts";
import { EPSILON_MS, type Span, subtractSpans } from "../time/span.ts";
import { checkStretches } from "./check_stretches.ts";
import { type Fault, faultOfFile, lostSpans, noteMet } from "./faults.ts";
import { type Doubt, joinAlike } from "./overlaps.ts";
import { JOIN_MS, type Survey, surveySpan } from "./stretches.ts";

/** The state of each moment of a span. `spans`, `gaps` and `unreadable` together make up the whole of it. */
export interface Coverage {
  readonly spans: readonly Span[];
  readonly gaps: readonly Span[];
  /** Spans that cannot be read now, so it is unknown whether they were recorded. */
  readonly unreadable: readonly Fault[];
  /** The parts of `spans` whose time is in question. */
  readonly doubtful: readonly Doubt[];
  /** The parts of `gaps` that were recorded, and are lost. */
  readonly damaged: readonly Fault[];
}

/** The parts of `items` that lie in `spans`. Where items overlap, the one that starts first has the time. */
export function partsWithin<T extends Span>(items: readonly T[], spans: readonly Span[]): T[] {
  let reachedMs = -Infinity;
  return items.toSorted((a, b) => a.fromMs - b.fromMs || 0).flatMap((item) => {
    const fromMs = Math.max(item.fromMs, reachedMs);
    reachedMs = Math.max(reachedMs, item.toMs);
    return spans.filter((span) => Math.min(span.toMs, item.toMs) - Math.max(span.fromMs, fromMs) > EPSILON_MS)
      .map((span) => ({
        ...item,
        fromMs: Math.max(span.fromMs, fromMs),
        toMs: Math.min(span.toMs, item.toMs),
      }));
  });
}

function statesOf({ stretches, doubts, faults }: Survey, span: Span): Coverage {
  const rest = subtractSpans(
    span,
    stretches.flatMap((each) => subtractSpans(each, lostSpans(each.recording))),
  );
  const spans = subtractSpans(span, rest);
  const faultsOf = (kind: Fault["kind"], within: readonly Span[]): Fault[] =>
    joinAlike(partsWithin(faults.filter((fault) => fault.kind === kind), within), () => true);
  const unreadable = faultsOf("unreadable", rest);
  const gaps = unreadable.length > 0 ? subtractSpans(span, [...spans, ...unreadable]) : rest;
  const damaged = faultsOf("damaged", gaps);
  return { spans, gaps, unreadable, doubtful: partsWithin(doubts, spans), damaged };
}

/** The coverage of `span`, from its survey. The span's faults are noted for the alarm. */
export function coverageOf(catalog: Catalog, survey: Survey, span: Span): Coverage {
  const coverage = statesOf(survey, span);
  noteMet(catalog, [...coverage.unreadable, ...coverage.damaged]);
  return coverage;
}

/** Coverage for the alarm's own check. It notes no faults, or the alarm would keep itself raised. */
export async function findCoverageQuietly(catalog: Catalog, span: Span): Promise<Coverage> {
  return statesOf(await surveySpan(catalog, span), span);
}

/** What is recorded of `span`, by the clock. It knows of damage inside a file only once something has read that part. */
export async function findCoverage(catalog: Catalog, span: Span, candidate?: number): Promise<Coverage> {
  return coverageOf(catalog, await surveySpan(catalog, span, candidate), span);
}

/** The same, after reading the audio if the span is short. */
export async function checkCoverage(catalog: Catalog, span: Span, candidate?: number): Promise<Coverage> {
  const survey = await surveySpan(catalog, span, candidate);
  const isSound = await checkStretches(survey.stretches, span);
  return isSound ? coverageOf(catalog, survey, span) : await findCoverage(catalog, span, candidate);
}

const SEARCH_FILES = 8;

function isUnreadable(seen: Inspection): boolean {
  return "fault" in seen && seen.fault === "unreadable";
}

/** The last few recordings named before `timeMs`. It gives up on a store after a few files that cannot be read. */
export async function lastRecordings(catalog: Catalog, timeMs: number): Promise<Recording[]> {
  const files = await catalog.files();
  const failures = new Map<Store, number>();
  for (let end = countBefore(files, timeMs); end > 0; end -= SEARCH_FILES) {
    const batch = files.slice(Math.max(0, end - SEARCH_FILES), end)
      .filter(({ store }) => (failures.get(store) ?? 0) < SEARCH_FILES);
    const seen = await catalog.inspections(batch);
    const found = seen.filter((each) => "layout" in each);
    if (found.length > 0) return found;
    for (const { store } of seen.filter(isUnreadable)) failures.set(store, (failures.get(store) ?? 0) + 1);
  }
  return [];
}

/** Of these recordings, the one that ends last. */
export function lastToEnd(recordings: readonly Recording[]): Recording | undefined {
  return recordings.length > 0 ? recordings.reduce((a, b) => b.endMs > a.endMs ? b : a) : undefined;
}

/** Of the recordings named before `timeMs`, the one that ends last. */
export async function lastRecording(
  catalog: Catalog,
  timeMs: number = Infinity,
): Promise<Recording | undefined> {
  return lastToEnd(await lastRecordings(catalog, timeMs));
}

async function firstFile(
  catalog: Catalog,
  timeMs: number,
  isWanted: (seen: Inspection) => boolean,
): Promise<[RecordingFile, Inspection] | []> {
  const files = await catalog.files();
  for (let index = countBefore(files, timeMs); index < files.length; index++) {
    const seen = await catalog.inspect(files[index]);
    if (isWanted(seen)) return [files[index], seen];
  }
  return [];
}

/** The first recording named at or after `timeMs` that can be read. */
export async function firstRecording(
  catalog: Catalog,
  timeMs: number = -Infinity,
): Promise<Recording | undefined> {
  return (await firstFile(catalog, timeMs, (seen) => "layout" in seen))[1] as Recording | undefined;
}

/** Where the first recording named at or after `timeMs` starts. If it is unreadable, the time in its name is used. */
export async function firstAudioMs(
  catalog: Catalog,
  timeMs: number = -Infinity,
): Promise<number | undefined> {
  const [file, seen] = await firstFile(catalog, timeMs, (seen) => "layout" in seen || isUnreadable(seen));
  const outages = catalog.outages().map(({ fromMs }) => fromMs).filter((ms) =>
    ms >= timeMs && ms > -Infinity
  );
  const firstMs = Math.min(seen && "layout" in seen ? seen.startMs : file?.namedMs ?? Infinity, ...outages);
  return firstMs < Infinity ? firstMs : undefined;
}

/** From the first audio to the last, including what cannot be read now. Undefined if there is none. */
export async function findExtent(catalog: Catalog): Promise<Span | undefined> {
  const [fromMs, last, files] = await Promise.all([
    firstAudioMs(catalog),
    lastRecording(catalog),
    catalog.files(),
  ]);
  const seen = files.length > 0 ? await catalog.inspect(files.at(-1)!) : undefined;
  const faults = seen && !("layout" in seen) && isUnreadable(seen)
    ? faultOfFile(files, files.at(-1)!, seen)
    : [];
  const ends = [...faults, ...last ? [] : catalog.outages()].map(({ toMs }) => Math.min(toMs, Date.now()));
  const toMs = Math.max(last?.endMs ?? -Infinity, ...ends);
  return fromMs !== undefined && fromMs < toMs ? { fromMs, toMs } : undefined;
}

/**
 * The broadcast days that have recordings, in order. It uses names, and opens a file only before a day with no files.
 */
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
