// Reading a store's checksum lists.
import type { IsoDate } from "../../time/broadcast_day.ts";
import type { Span } from "../../time/span.ts";
import { CHECKSUM_FOLDER, type ChecksumLine, listPath, parseLine, wholeLines } from "./format.ts";
import { readWhole, type Store } from "../stores/store.ts";

/** What the lists say of one file. */
export interface ChecksumEntry {
  sha256: string;
  /** Where it has been uploaded to and read back from. */
  shippedTo?: string;
  /** The file that it was mirrored or healed from. */
  source?: string;
}

/** What the lists say of a store. */
export interface Checksums {
  /** The files that should be there, by path. */
  readonly files: Map<string, ChecksumEntry>;
  /** The times of the recordings that were removed on purpose. */
  readonly removedSpans: Span[];
  /** The times of recordings that were deleted only for lack of space, and may be fetched again when there is room. */
  readonly evictedSpans?: Span[];
}

/** The days that have a list, in order. */
export async function listDates(store: Store): Promise<IsoDate[]> {
  if (store.folder && !await store.stat(CHECKSUM_FOLDER)) return [];
  return (await store.list(CHECKSUM_FOLDER))
    .flatMap(({ name }) => /^(\d{4}-\d\d-\d\d)\.sha256$/.exec(name)?.[1] ?? []).sort();
}

/** The whole lines of a day's list; none if there is no such list. */
export async function readList(store: Store, date: IsoDate): Promise<Uint8Array> {
  return wholeLines(await readWhole(store, listPath(date)) ?? new Uint8Array(0));
}

/** Each line of a list, parsed. */
export function linesOf(list: Uint8Array): ReturnType<typeof parseLine>[] {
  return new TextDecoder().decode(list).split("\n").slice(0, -1).map(parseLine);
}

/** Takes one more line into account. A file's first checksum stands until the file is noted as removed. */
export function applyLine({ files, removedSpans, evictedSpans }: Checksums, line: ChecksumLine): void {
  const entry = files.get(line.path);
  if (line.kind === "sum") {
    if (!entry && !line.path.startsWith(CHECKSUM_FOLDER)) files.set(line.path, { sha256: line.sha256 });
  } else if (line.kind === "removed") {
    files.delete(line.path);
    const span = { fromMs: Date.parse(line.from ?? ""), toMs: Date.parse(line.to ?? "") };
    if (span.fromMs < span.toMs) (line.reason === "space" ? evictedSpans : removedSpans)?.push(span);
  } else if (entry && line.kind === "shipped") entry.shippedTo = line.location;
  else if (entry && line.kind === "copied") entry.source = line.source;
}

/** What all lists, or the latest `listCount`, say. Damaged lines are passed over: `verify` reports them. */
export async function readChecksums(store: Store, listCount: number = Infinity): Promise<Checksums> {
  const checksums: Checksums = { files: new Map(), removedSpans: [], evictedSpans: [] };
  for (const date of (await listDates(store)).slice(-listCount)) {
    for (const line of linesOf(await readList(store, date))) {
      if (typeof line !== "string") applyLine(checksums, line);
    }
  }
  return checksums;
}
