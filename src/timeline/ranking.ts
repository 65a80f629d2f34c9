// Which of our recordings to trust, where the clock stepped or a source's timing was in doubt.
import { type Catalog, countBefore } from "../archive/catalog.ts";
import type { Recording, RecordingFile } from "../archive/recording.ts";
import type { Era, EraSpan } from "../audio/mark.ts";
import { HOUR_MS, MINUTE_MS, SECOND_MS } from "../time/span.ts";

/** How much a recording's time is trusted. */
export interface Rank {
  /** Where recordings overlap, the higher one is heard. */
  readonly order: number;
  /** Its clock was corrected afterwards. */
  readonly isDisproved: boolean;
  /** Up to here its clock was too new to be trusted. */
  readonly unprovedToMs: number;
}

/** A clock that has stepped is trusted once it has held for this long. */
const PROOF_MS = 10 * MINUTE_MS;
/** For this long after a clock step, new recordings note the step in their marks. */
const TOLD_MS = 6 * HOUR_MS;
const MAX_WITNESSES = 32;
const [SOUND, NOT_DISPROVED] = [2 ** 30, 2 ** 31];

/** The era in a recording's mark, if the recording's time comes from that mark. */
export function eraOf({ isExact, layout }: Recording): Era | undefined {
  return isExact ? layout.mark?.era : undefined;
}

/** Whether a recording's mark has an era or a doubt, which affect its rank. */
export function hasStanding(recording: Recording): boolean {
  return recording.isExact && !!(recording.layout.mark?.era ?? recording.layout.mark?.doubt);
}

/** Files that may show a clock step soon after these recordings. A step starts a new file, seldom on a whole minute. */
function filesAfter(files: readonly RecordingFile[], recordings: readonly Recording[]): RecordingFile[] {
  const last = recordings.findLast((recording) => recording.isExact);
  if (!last) return [];
  const start = countBefore(files, last.namedMs + 1);
  const end = Math.min(start + MAX_WITNESSES, countBefore(files, last.endMs + HOUR_MS));
  return files.slice(start, end).filter(({ namedMs }, index) =>
    namedMs % MINUTE_MS !== 0 || (index === 0 && Math.abs(namedMs - last.endMs) > SECOND_MS)
  );
}

/** Files that may show that an era's step was undone. Their times follow the step's time on the earlier clock. */
function filesUndoing(files: readonly RecordingFile[], steppedAtMs: number): RecordingFile[] {
  const [start, end] = [steppedAtMs - SECOND_MS, steppedAtMs + TOLD_MS].map((ms) => countBefore(files, ms));
  const following = files.slice(start, end);
  return following.filter((_, index) => index < MAX_WITNESSES || index === following.length - 1);
}

/** Ranks recordings by their own marks, and by what later recordings say of their clocks. */
export async function rankRecordings(
  catalog: Catalog,
  files: readonly RecordingFile[],
  recordings: readonly Recording[],
): Promise<Map<Recording, Rank>> {
  const { offsetMs } = catalog;
  const steppedAtMs = (era: Era): number => era.sinceMs - era.stepMs + offsetMs;
  const near = [...recordings, ...await catalog.recordings(filesAfter(files, recordings))].filter(eraOf);
  const steps = new Set(near.map((recording) => steppedAtMs(eraOf(recording)!)));
  const far = await catalog.recordings([...new Set([...steps].flatMap((ms) => filesUndoing(files, ms)))]);

  const wrong: EraSpan[] = [];
  const isDisproved = (recording: Recording): boolean =>
    recording.isExact &&
    wrong.some(({ number, fromMs, toMs }) =>
      number === (eraOf(recording)?.number ?? 0) &&
      recording.startMs - offsetMs > fromMs - SECOND_MS && recording.endMs - offsetMs < toMs + SECOND_MS
    );
  // The newest era decides first. A recording whose own clock was wrong cannot disprove others.
  const witnesses = [...near, ...far].filter(eraOf).sort((a, b) => eraOf(b)!.number - eraOf(a)!.number);
  for (const witness of new Set(witnesses)) if (!isDisproved(witness)) wrong.push(...eraOf(witness)!.wrong);

  const stepped = recordings.filter(eraOf);
  /**
   * A patch has no era. If it starts later than the step's time on the earlier clock, it takes the era of the recording
   * that it repairs.
   */
  const numberOf = (recording: Recording): number =>
    eraOf(recording)?.number ?? Math.max(
      0,
      ...stepped.filter((other) =>
        other.startMs <= recording.startMs && recording.startMs < other.endMs &&
        recording.startMs > steppedAtMs(eraOf(other)!) && !isDisproved(other)
      ).map((other) => eraOf(other)!.number),
    );
  return new Map(recordings.map((recording) => {
    const era = eraOf(recording);
    const isSound = !(recording.isExact && recording.layout.mark?.doubt);
    const isWrong = isDisproved(recording);
    return [recording, {
      order: (isWrong ? 0 : NOT_DISPROVED) + (isSound ? SOUND : 0) + numberOf(recording),
      isDisproved: isWrong,
      unprovedToMs: era && !era.isTrusted ? era.sinceMs + offsetMs + PROOF_MS : -Infinity,
    }];
  }));
}
