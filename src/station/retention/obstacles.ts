// What stops a recording or a log from being deleted, whichever rule asks.
import { basename, dirname, join, relative, sep } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { readName } from "../../archive/names/read_name.ts";
import { type KnownHolds, type Note, overlaps, surveyHolds } from "../../archive/notes/note_book.ts";
import type { Recording } from "../../archive/recording.ts";
import type { Store } from "../../archive/stores/store.ts";
import { within } from "../../async/deadline.ts";
import { isWithin } from "../../files/is_within.ts";
import { fullPathOf, type Obstacle, type Rehearsal, RetentionPass } from "../../retention/pass.ts";
import { ageGuardOf } from "../../retention/stored_guard.ts";
import { isUrl } from "../../schema/fields.ts";
import { SECOND_MS, type Span } from "../../time/span.ts";
import { noteBookOf } from "../notes.ts";
import type { RecordingService } from "../recording.ts";
import type { Station } from "../station.ts";

/** A clip opens with a lead-in from before its span, and other programs' files are joined across a second. */
const HOLD_MARGIN_MS = SECOND_MS;
const ANSWER_MS = 3 * SECOND_MS;
const BEING_READ: Obstacle = { kind: "reader", reason: "it is being read" };

const resolving = new Map<string, Promise<string>>();

/** A folder with its links followed. One that is missing or hangs is taken as it is written, and asked only once. */
function realFolder(folder: string): Promise<string> {
  return resolving.getOrInsertComputed(folder, async () => {
    const real = Deno.realPath(folder).catch(() => folder).finally(() => resolving.delete(folder));
    return await within(ANSWER_MS, real) ?? folder;
  });
}

/** What the alarm says while a channel's holds cannot be read. */
export function unreadableHolds(id: string, problem: string): string {
  return `Nothing of ${id} is deleted, because its holds are unknown. Mend the file, or remove it to use the ` +
    `other copies. ${problem}`;
}

/**
 * Makes a check of whether a span of a channel is on hold, or might be. It reads the holds afresh before each "no", and
 * answers "yes" from memory, since a month on hold is passed over at every look. So keep it for one look only.
 */
export function holdCheck(
  station: Station,
  id: string,
): (span: Span, own?: Store) => Promise<Obstacle | undefined> {
  let known: KnownHolds = { holds: [], hasCopy: false };
  return async ({ fromMs, toMs }, own) => {
    const covers = (hold: Note): boolean =>
      overlaps(hold, { fromMs: fromMs - HOLD_MARGIN_MS, toMs: toMs + HOLD_MARGIN_MS });
    const isUnknown = known.problem && !known.hasCopy;
    if (!isUnknown && !known.holds.some(covers)) known = await surveyHolds(noteBookOf(station, id), own);
    const { holds, problem, hasCopy } = known;
    const hold = holds.find(covers);
    if (hold) return { kind: "kept", reason: `it is on hold ${hold.id}` };
    if (!problem) return undefined;
    const alarm = unreadableHolds(id, problem);
    return { kind: hasCopy ? "doubt" : "fault", reason: "the holds cannot be read", alarm };
  };
}

/**
 * Whether another channel plays the recording, by whatever path it reaches the folder. One whose `pattern` describes
 * other files has no claim to a recording that we made, unless it has a hold on it or is reading it.
 */
async function findPlayer(station: Station, id: string, recording: Recording): Promise<Obstacle | undefined> {
  const { channels, timezone } = station.settings;
  const fullPath = fullPathOf(recording);
  const realPath = join(await Deno.realPath(dirname(fullPath)), basename(fullPath));
  let passing: Obstacle | undefined;
  for (const [otherId, { source, folders, ship, pattern }] of Object.entries(channels)) {
    // The folders that channels record into never overlap.
    const played = otherId === id ? [] : [...source ? [] : folders, ...ship ? [ship.to] : []];
    for (const folder of played.filter((each) => !isUrl(each))) {
      const top = await realFolder(folder);
      if (!isWithin(realPath, top)) continue;
      const name = relative(top, realPath).replaceAll(sep, "/");
      if ("reason" in readName(name, timezone, pattern)) continue;
      // A subfolder may hold what another aircheck recorded.
      const isOurs = !source && recording.isExact && pattern && !pattern.test(name) &&
        isWithin(await realFolder(recording.store.folder!), top);
      if (isOurs) {
        const { catalog } = station.channel(otherId);
        const shiftMs = catalog.offsetMs - station.channel(id).catalog.offsetMs;
        const span = { fromMs: recording.startMs + shiftMs, toMs: recording.endMs + shiftMs };
        const hold = await holdCheck(station, otherId)(span);
        if (hold && hold.kind !== "doubt") return hold;
        passing = hold ?? passing ?? (catalog.isHeld(span) ? BEING_READ : undefined);
        continue;
      }
      const reason = `${otherId} plays it too`;
      // Another program's files are rightly left. If ours are, the disk will fill.
      const alarm = `The recordings of ${id} are not deleted, because ${otherId} plays them too. ` +
        `Give ${otherId} a folder of its own, or a pattern that describes only its own files`;
      return { kind: "kept", reason, alarm: recording.isExact ? alarm : undefined };
    }
  }
  return passing;
}

/** Makes a check, for one look, of whether a recording must stay for a hold or for another channel. */
export function keeperCheck(
  station: Station,
  id: string,
): (recording: Recording) => Promise<Obstacle | undefined> {
  const findHold = holdCheck(station, id);
  return async (recording) => {
    const hold = await findHold({ fromMs: recording.startMs, toMs: recording.endMs }, recording.store);
    if (hold && hold.kind !== "doubt") return hold;
    const player = await findPlayer(station, id, recording);
    return player?.kind === "reader" ? hold ?? player : player ?? hold;
  };
}

/** Begins a look at a channel's recordings. With `rehearsal` it deletes nothing. */
export function passOver(
  { station, recording: recorder }: { station: Station; recording: Pick<RecordingService, "status"> },
  id: string,
  rehearsal?: Rehearsal,
): RetentionPass {
  const { catalog } = station.channel(id);
  const rules = station.settings.channels[id];
  const findKeeper = keeperCheck(station, id);

  async function findObstacle(recording: Recording): Promise<Obstacle | undefined> {
    // A reload may have taken back the rule that this pass is applying.
    const isCurrent = (): boolean => isDeepStrictEqual(station.settings.channels[id], rules);
    const keeper = isCurrent() ? await findKeeper(recording) : undefined;
    if (keeper?.kind === "kept" || keeper?.kind === "fault") return keeper;
    if (!isCurrent()) return { kind: "fault", reason: "the settings have changed" };
    const path = fullPathOf(recording);
    if (recorder.status().some(({ folder, file }) => folder && file && join(folder, file) === path)) {
      return { kind: "kept", reason: "it is being written" };
    }
    const isRead = catalog.isHeld({ fromMs: recording.startMs, toMs: recording.endMs });
    return keeper ?? (isRead ? BEING_READ : undefined);
  }

  const channel = { id, catalog, rules, ships: !!rules.ship, findObstacle };
  return new RetentionPass(channel, ageGuardOf(station), rehearsal);
}
