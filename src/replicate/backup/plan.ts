// What a backup will copy. Making the plan writes nothing.
import { basename, dirname } from "node:path";
import { countBefore } from "../../archive/catalog.ts";
import { FolderStore } from "../../archive/folder_store.ts";
import { portableNames } from "../../archive/portable_name.ts";
import type { RecordingFile } from "../../archive/recording.ts";
import type { Store } from "../../archive/store.ts";
import { AircheckError } from "../../errors.ts";
import { daySpan, type IsoDate } from "../../time/broadcast_day.ts";
import { DAY_MS, MINUTE_MS, type Span } from "../../time/span.ts";
import type { Channel } from "../../timeline/channel.ts";
import { findLiveEdge } from "../../timeline/live_edge.ts";
import { findStretches, JOIN_MS } from "../../timeline/stretches.ts";
import type { StoredFile } from "../copy_file.ts";
import { freeBytes } from "../free_space.ts";
import { presentMs } from "../target.ts";
import { checkDestination } from "./destination.ts";

/** The as-run logs of a backup's days. */
export interface BackupLogs {
  readonly files: readonly { path: string; backupPath: string; byteLength: number }[];
  /** Small files that say how the logs are read. */
  readonly notes: readonly { backupPath: string; text: string }[];
  readonly warnings: readonly string[];
}

/** What to back up, and where to. */
export interface BackupRequest {
  readonly channel: Channel;
  /** The first and the last broadcast day. */
  readonly from: IsoDate;
  readonly to: IsoDate;
  readonly dest: Store;
  /** Add one more recording on each side. */
  readonly neighbours: boolean;
  /** Names in the backup to leave out, in which `*` and `?` are wildcards. */
  readonly exclude: readonly string[];
  readonly compare: "hash" | "size";
  /** Set a different file of the same name aside, where it would otherwise be left and the backup fail. */
  readonly force?: boolean;
  findLogs?(): Promise<BackupLogs>;
}

/** One file of a backup. */
export interface BackupItem extends StoredFile {
  readonly kind: "recording" | "log";
  /** Its path in the backup. */
  readonly name: string;
  readonly size: number;
  /** Absent for a log, and for a recording that holds no audio. */
  readonly span?: Span;
  /** Going by its size. */
  readonly state: "new" | "present" | "different";
}

/** The files of a backup, and what they need. */
export interface BackupPlan {
  readonly request: BackupRequest;
  readonly items: readonly BackupItem[];
  readonly notes: BackupLogs["notes"];
  readonly neededBytes: number;
  /** Absent for a bucket. */
  readonly freeBytes?: number;
  readonly warnings: readonly string[];
}

type Found = Omit<BackupItem, "state">;

const MAX_DAYS = 3660;

function spanOf({ channel, from, to }: BackupRequest): Span {
  if (to < from) throw new AircheckError("invalid", `The last day, ${to}, is before the first, ${from}`);
  if (Date.parse(to) - Date.parse(from) >= MAX_DAYS * DAY_MS) {
    throw new AircheckError("invalid", `A backup may span ${MAX_DAYS} days at most`);
  }
  return { fromMs: daySpan(from, channel.calendar).fromMs, toMs: daySpan(to, channel.calendar).toMs };
}

async function chooseFiles(request: BackupRequest, span: Span): Promise<RecordingFile[]> {
  const { catalog } = request.channel;
  const files = (await catalog.files()).filter(({ store }) => store.location !== request.dest.location);
  // A recording of the day before belongs to the days if it runs on into them.
  const leadingIn = await findStretches(catalog, {
    fromMs: span.fromMs + JOIN_MS,
    toMs: span.fromMs + DAY_MS,
  });
  const firstMs = leadingIn.reduce((ms, { recording }) => Math.min(ms, recording.namedMs), span.fromMs);
  const [start, end] = [countBefore(files, firstMs), countBefore(files, span.toMs)];
  const more = request.neighbours && end > start ? 1 : 0;
  return files.slice(Math.max(0, start - more), end + more);
}

async function findRecordings(request: BackupRequest, span: Span, warnings: string[]): Promise<Found[]> {
  const { channel, dest } = request;
  const { catalog } = channel;
  const timeZone = await checkDestination(dest, channel);
  const audioEndMs = (await findLiveEdge(channel))?.audioEndMs ?? -Infinity;
  const growingEndMs = presentMs(channel) - audioEndMs < MINUTE_MS ? audioEndMs : Infinity;
  const found = new Map<string, Found>();
  for (const file of await chooseFiles(request, span)) {
    const { store, path, namedMs } = file;
    const seen = await catalog.inspect(file);
    const size = "layout" in seen ? seen.size : (await store.stat(path))?.size;
    const audio = "layout" in seen ? { fromMs: seen.startMs, toMs: seen.endMs } : undefined;
    if (size === undefined) warnings.push(`${path} is left out: it is gone`);
    else if (audio && audio.toMs >= growingEndMs) {
      warnings.push(`${path} is left out: it is still being recorded`);
    } else {
      // The same recording may lie in a folder and in the bucket that it was shipped to.
      const name = portableNames(path, namedMs - catalog.offsetMs, timeZone)
        .find((name) =>
          !found.has(name) || (found.get(name)!.size === size && found.get(name)!.store !== store)
        )!;
      if (!found.has(name)) found.set(name, { kind: "recording", store, path, name, size, span: audio });
    }
  }
  return [...found.values()];
}

/** Refuses to go on without a store that may hold some of the days. One that is not there at all holds none. */
async function checkSources({ channel, dest }: BackupRequest, warnings: string[]): Promise<void> {
  channel.catalog.invalidate();
  for (const { store, reason } of await channel.catalog.unreachable()) {
    if (store.location === dest.location) continue;
    const message = `Cannot read ${store.location}: ${reason}`;
    if (store.folder && !await store.stat("")) warnings.push(message);
    else throw new AircheckError("failed", message);
  }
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

/** Finds the files of a backup, and which of them the destination has. */
export async function planBackup(request: BackupRequest): Promise<BackupPlan> {
  const { dest } = request;
  const span = spanOf(request);
  const warnings: string[] = [];
  await checkSources(request, warnings);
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
    freeBytes: dest.folder ? await freeBytes(dest.folder) : undefined,
    warnings: [...warnings, ...logs.warnings],
  };
}
