import { spreadNotes, surveyHolds } from "../archive/notes/note_book.ts";
import { repeat, together } from "../async/loop.ts";
import { judgeDisks } from "../monitor/disk_alarm.ts";
import { type Disk, surveyDisks } from "../monitor/disks.ts";
import { removeExpired } from "../retention/remove.ts";
import { MINUTE_MS, SECOND_MS } from "../time/span.ts";
import { followSetting } from "./follow_setting.ts";
import { noteBookOf } from "./notes.ts";
import { passOver, unreadableHolds } from "./retention/obstacles.ts";
import { giversOf, poolsOf, shortDisks } from "./retention/pools.ts";
import { keepFree, reportFailure, type RetentionContext, warnOfShortage } from "./retention/room.ts";

export { keepFree, type RetentionContext };

const SPREAD_EVERY_MS = 10 * MINUTE_MS;

/** Applies a channel's `keep_days` and `keep_files`, if it has a source. */
export async function removeExpiredOf(
  context: RetentionContext,
  id: string,
  signal: AbortSignal,
): Promise<void> {
  const { station, alarms } = context;
  if (!station.channels.get(id)?.hasSource) return;
  const pass = passOver(context, id);
  const { problem } = await surveyHolds(noteBookOf(station, id));
  if (problem) pass.failure = unreadableHolds(id, problem);
  else await removeExpired(pass, signal);
  if (!signal.aborted) reportFailure(alarms, id, pass.failure);
}

async function watchDisks(context: RetentionContext, signal: AbortSignal): Promise<void> {
  const { station: { settings }, alarms } = context;
  let survey = await surveyDisks(settings);
  const pools = poolsOf(settings, survey.disks);
  const wereShort = await Promise.all(
    pools.filter((pool) => pool.length === 1).map((pool) => keepFree(context, pool, signal)),
  );
  // A disk is low only if retention has not mended it.
  if (wereShort.includes(true)) survey = await surveyDisks(settings);
  const inRingWithRoom: string[] = [];
  // Rings may share a disk, so each is measured after the one before has made room.
  for (
    const names of pools.filter((pool) => pool.length > 1).map((pool) =>
      pool.map(({ folders }) => folders[0])
    )
  ) {
    const ring = (): Disk[] => survey.disks.filter(({ folders }) => names.includes(folders[0]));
    if (await keepFree(context, ring(), signal)) survey = await surveyDisks(settings);
    if ((await shortDisks(settings, ring())).length === 0) inRingWithRoom.push(...names);
  }
  if (!signal.aborted) judgeDisks(survey, alarms, inRingWithRoom);
}

async function lookAhead(context: RetentionContext, signal: AbortSignal): Promise<void> {
  const { station: { settings }, alarms } = context;
  const { disks } = await surveyDisks(settings);
  alarms.clearOthers("retention-fast", giversOf(settings, disks));
  await warnOfShortage(context, poolsOf(settings, disks), signal);
}

/** Applies the retention rules of every channel that has a source, and watches their disks. */
export function startRetention(context: RetentionContext): AsyncDisposable {
  const { station, alarms } = context;
  const pace = { clock: station.clock, deadlineMs: 10 * MINUTE_MS };
  return followSetting(station, (settings) => settings, ({ channels, file_length }) => {
    const sourced = Object.keys(channels).filter((id) => channels[id].source);
    if (sourced.length === 0) {
      for (const kind of ["retention-short", "retention-fast"] as const) alarms.clearOthers(kind, []);
      return undefined;
    }
    const everyMs = Math.min(MINUTE_MS, file_length);
    return together([
      repeat(
        { what: "watch the disks", everyMs: 2 * SECOND_MS, ...pace },
        (signal) => watchDisks(context, signal),
      ),
      repeat(
        { what: "work out what the disks hold", everyMs: MINUTE_MS, ...pace },
        (signal) => lookAhead(context, signal),
      ),
      repeat(
        { what: "copy the notes and holds to every folder", everyMs: SPREAD_EVERY_MS, ...pace },
        async () => {
          const problems = await Promise.all(sourced.map((id) => spreadNotes(noteBookOf(station, id))));
          if (problems.flat().length > 0) throw new Error(problems.flat().join(". "));
        },
      ),
      ...sourced.map((id) =>
        repeat(
          { what: `delete old recordings of ${id}`, everyMs, ...pace },
          (signal) => removeExpiredOf(context, id, signal),
        )
      ),
    ]);
  });
}
