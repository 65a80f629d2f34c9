// Repairing a recording that fails its checksum. The damaged file is moved aside, and never deleted.
import { dirname, join } from "node:path";
import { findDeadAir } from "../../analysis/levels/find_dead_air.ts";
import { type Catalog, countBefore } from "../../archive/catalog.ts";
import { noteLines } from "../../archive/checksums/note.ts";
import { META_FOLDER } from "../../archive/folder_info.ts";
import { levelsPath } from "../../archive/levels_path.ts";
import type { RecordingFile } from "../../archive/recording.ts";
import { readWhole } from "../../archive/stores/store.ts";
import { hashFile } from "../../archive/stores/store_files.ts";
import { parseSummary, RECORD_BYTES, RECORD_MS } from "../../audio/levels.ts";
import { AircheckError, messageOf } from "../../base/errors.ts";
import { log } from "../../base/log.ts";
import { removeIfExists, statIfExists } from "../../files/write_whole.ts";
import { removeCompanions } from "../../retention/companions.ts";
import { formatDuration } from "../../time/format.ts";
import { DAY_MS, SECOND_MS, type Span, subtractSpans, totalMs } from "../../time/span.ts";
import { copyFile } from "../copy_file.ts";
import type { Donor } from "../donor.ts";
import { soundOf } from "../fill/choose_audio.ts";
import { patchGaps } from "../heal.ts";
import { findMissing, lockGaps, MIN_GAP_MS, type Target } from "../target.ts";

/** Where in its folder a damaged recording is kept once it has been replaced. */
export const DAMAGED_FOLDER = `${META_FOLDER}/damaged`;
/** If a tag editor has changed every file, repairs would fill the disk with originals that retention cannot delete. */
const MAX_KEPT_ASIDE = 100;
const INCOMING_PATH = `${META_FOLDER}/repair.part`;

/** What a channel can be repaired from. */
export interface Sources {
  /** Other recorders of its signal. */
  readonly donors: readonly Donor[];
  /** Places that may have an exact copy of the file, besides the channel's own stores and the donors. */
  readonly backups: readonly Donor[];
}

async function moveAside({ store, path }: RecordingFile): Promise<void> {
  const aside = join(store.folder!, DAMAGED_FOLDER, path.replaceAll("/", "_"));
  let name = aside;
  for (let copy = 2; await statIfExists(name); copy++) name = `${aside}.${copy}`;
  await Deno.mkdir(dirname(name), { recursive: true });
  await Deno.rename(join(store.folder!, path), name);
}

/** Puts a file with the right checksum in place of the damaged one, if the catalog has one, and says which. */
async function restoreFrom(
  catalog: Catalog,
  file: RecordingFile,
  sha256: string,
  signal: AbortSignal,
): Promise<string | undefined> {
  const { store, path, namedMs } = file;
  const incoming = join(store.folder!, INCOMING_PATH);
  catalog.invalidate();
  const files = await catalog.files();
  for (const twin of files.slice(countBefore(files, namedMs), countBefore(files, namedMs + 1))) {
    if (twin.store.location === store.location && twin.path === path) continue;
    try {
      const stat = await twin.store.stat(twin.path);
      if (!stat || await hashFile(twin.store, twin.path, { signal }) !== sha256) continue;
      await removeIfExists(incoming);
      const copy = await copyFile(twin, stat.size, { store, path: INCOMING_PATH }, {
        compare: "hash",
        signal,
      });
      if (copy.sha256 !== sha256) continue;
      await moveAside(file);
      await Deno.rename(incoming, join(store.folder!, path));
      return `${twin.store.location}/${twin.path}`;
    } catch (error) {
      signal.throwIfAborted();
      log.warn(`Cannot restore ${path} from ${twin.store.location}: ${messageOf(error)}`);
    } finally {
      await removeIfExists(incoming);
    }
  }
}

/** The span that a recording covered. Its level summary still gives this if the file's header or end is lost. */
async function spanOf({ catalog }: Target, file: RecordingFile): Promise<Span> {
  const [recording] = await catalog.recordings([file]);
  const summary = parseSummary(await readWhole(file.store, levelsPath(file.path)) ?? new Uint8Array(0));
  const summaryEndMs = summary
    ? summary.startMs + catalog.offsetMs + summary.records.length / RECORD_BYTES * RECORD_MS
    : -Infinity;
  if (recording && recording.endMs > summaryEndMs - SECOND_MS) {
    return { fromMs: recording.startMs, toMs: recording.endMs };
  }
  const files = await catalog.files();
  const [next] = await catalog.recordings(files.slice(countBefore(files, file.namedMs + 1)).slice(0, 1));
  const toMs = Math.min(summary ? summaryEndMs : Infinity, next?.startMs ?? Infinity);
  if (toMs - file.namedMs > DAY_MS + SECOND_MS) {
    throw new AircheckError("failed", "its length cannot be told");
  }
  return { fromMs: recording?.startMs ?? file.namedMs, toMs };
}

/**
 * What the channel's other local recordings have of `span`. A file with the same name is a copy, and equally damaged.
 */
async function heldElsewhere({ catalog }: Target, file: RecordingFile, span: Span): Promise<Span[]> {
  const files = await catalog.files();
  const near = files.slice(Math.max(0, countBefore(files, file.namedMs) - 1), countBefore(files, span.toMs));
  return (await catalog.recordings(near.filter(({ store, path }) => store.folder && path !== file.path)))
    .map(({ startMs, endMs }) => ({ fromMs: startMs, toMs: endMs }));
}

/** Replaces a recording with another recorder's audio for its time, but only if nothing is lost by that. */
async function patchOver(
  target: Target,
  donors: readonly Donor[],
  file: RecordingFile,
  signal: AbortSignal,
): Promise<string> {
  const span = await spanOf(target, file);
  // A try that was cut short has left some patches already.
  const wanted = subtractSpans(span, await heldElsewhere(target, file, span))
    .filter(({ fromMs, toMs }) => toMs - fromMs >= MIN_GAP_MS);
  const plan = await patchGaps(target, donors, wanted, { dryRun: true, signal });
  const lacks = (ms: number, what: string): AircheckError =>
    new AircheckError(
      "failed",
      [`no donor has ${what} for ${formatDuration(Math.round(ms))} of it`, ...plan.failures].join(". "),
    );
  if (plan.missing.length > 0) throw lacks(totalMs(plan.missing), "audio");
  const usable = await findDeadAir(target, span, target.deadAir, signal);
  for (const donor of donors) usable.push(...await soundOf(target, donor, span, signal));
  const silentMs = totalMs(
    subtractSpans(span, usable).filter(({ fromMs, toMs }) => toMs - fromMs > SECOND_MS),
  );
  if (silentMs > 0) throw lacks(silentMs, "sound");
  const { missing, failures } = await patchGaps(target, donors, wanted, { signal });
  if (missing.length > 0) throw new AircheckError("failed", failures.at(0) ?? "a donor changed meanwhile");
  await moveAside(file);
  // The removal note has no span, so that the recording's time can still be healed.
  await noteLines(file.store, [{ kind: "removed", path: file.path }]);
  await removeCompanions(file);
  // It may have been cut short as well.
  const files = await target.catalog.files();
  const nextMs = files.at(countBefore(files, span.toMs - SECOND_MS))?.namedMs ?? -Infinity;
  const rest = { fromMs: span.fromMs, toMs: Math.min(nextMs + SECOND_MS, span.toMs + DAY_MS) };
  await patchGaps(target, donors, await findMissing(target, rest, signal), { signal });
  return [...new Set(plan.filled.map(({ source }) => source))].join(", ") || "its patches";
}

/** Repairs a recording in a folder, and says from what. It throws the reason if it cannot. */
export async function repair(
  target: Target,
  { donors, backups }: Sources,
  file: RecordingFile,
  sha256: string,
  signal: AbortSignal,
): Promise<string> {
  const { store } = file;
  if (await store.stat(DAMAGED_FOLDER) && (await store.list(DAMAGED_FOLDER)).length >= MAX_KEPT_ASIDE) {
    throw new AircheckError(
      "failed",
      `${DAMAGED_FOLDER} has ${MAX_KEPT_ASIDE} files, and must be emptied first`,
    );
  }
  using _lock = await lockGaps(target, signal);
  using _held = target.catalog.hold({ fromMs: file.namedMs, toMs: file.namedMs + SECOND_MS });
  try {
    for (const { catalog } of [target, ...backups, ...donors]) {
      const source = await restoreFrom(catalog, file, sha256, signal);
      if (source) return source;
    }
    if (donors.length === 0) throw new AircheckError("failed", "no good copy was found");
    return await patchOver(target, donors, file, signal);
  } finally {
    target.catalog.invalidate();
  }
}
