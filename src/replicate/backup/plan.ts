// What a backup will copy. Making the plan writes nothing.
import { basename, dirname } from "node:path";
import { META_FOLDER } from "../../archive/folder_info.ts";
import { FolderStore } from "../../archive/stores/folder_store.ts";
import { AircheckError } from "../../base/errors.ts";
import { diskSpace } from "../../files/disk_space.ts";
import { daySpan } from "../../time/broadcast_day.ts";
import { DAY_MS, type Span } from "../../time/span.ts";
import { findRecordings, type Found } from "./find_recordings.ts";
import { findLeftovers } from "./leftovers.ts";
import type { BackupItem, BackupLogs, BackupRequest } from "./request.ts";

/** The files of a backup, and what they need. */
export interface BackupPlan {
  readonly request: BackupRequest;
  readonly items: readonly BackupItem[];
  readonly notes: BackupLogs["notes"];
  readonly neededBytes: number;
  /** Absent for a bucket, and for a mount that does not tell its size. */
  readonly freeBytes?: number;
  readonly warnings: readonly string[];
}

const MAX_DAYS = 3660;

function spanOf({ channel, from, to }: BackupRequest): Span {
  if (to < from) throw new AircheckError("invalid", `The last day, ${to}, is before the first, ${from}`);
  if (Date.parse(to) - Date.parse(from) >= MAX_DAYS * DAY_MS) {
    throw new AircheckError("invalid", `A backup may span ${MAX_DAYS} days at most`);
  }
  return { fromMs: daySpan(from, channel.calendar).fromMs, toMs: daySpan(to, channel.calendar).toMs };
}

function withoutExcluded(found: readonly Found[], patterns: readonly string[]): Found[] {
  const excluded = new Set(patterns.flatMap((pattern) => {
    const parts = pattern.split(/\*+/).map((part) => part.split("?").map(RegExp.escape).join("."));
    const expression = new RegExp(`(^|/)${parts.join(".*")}$`, "s");
    const matches = found.filter(({ name }) => expression.test(name));
    if (matches.length > 0) return matches;
    throw new AircheckError(
      "invalid",
      `"${pattern}" is to be excluded, but no file of these days has that name`,
    );
  }));
  return found.filter((item) => !excluded.has(item));
}

/** Files left by a killed backup count as free space, since this backup removes them first. */
async function roomIn(folder: string): Promise<number | undefined> {
  const space = await diskSpace(folder);
  return space && (await findLeftovers(folder)).reduce((sum, { size }) => sum + size, space.freeBytes);
}

/** Finds the files of a backup, and which of them the destination has. */
export async function planBackup(request: BackupRequest): Promise<BackupPlan> {
  const { dest } = request;
  const span = spanOf(request);
  const warnings: string[] = [];

  // A HEAD cannot tell a missing bucket from a missing file, but a listing can.
  if (!dest.folder) await dest.list(META_FOLDER);
  const recordings = await findRecordings(request, span, warnings);
  const logs = await request.findLogs?.() ?? { files: [], notes: [], warnings: [] };
  const logFiles = logs.files.map(({ path, backupPath, byteLength }): Found => ({
    kind: "log",
    store: new FolderStore(dirname(path)),
    path: basename(path),
    name: backupPath,
    size: byteLength,
  }));
  const items: BackupItem[] = [];
  for (const item of withoutExcluded([...recordings, ...logFiles], request.exclude)) {
    const existing = await dest.stat(item.name);
    items.push({ ...item, state: !existing ? "new" : existing.size === item.size ? "present" : "different" });
  }
  return {
    request,
    items,
    notes: logs.notes,
    neededBytes: items.reduce((sum, item) => sum + (item.state === "present" ? 0 : item.size), 0),
    freeBytes: dest.folder ? await roomIn(dest.folder) : undefined,
    warnings: [...warnings, ...logs.warnings],
  };
}
