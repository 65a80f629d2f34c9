// Writing a store's checksum lists. Only the latest list is ever added to, and each opens with the checksum of the
// one before, so one link vouches for everything noted before it.
import { join } from "node:path";
import { oneAtATimeBy } from "../../async/one_at_a_time.ts";
import { concatBytes, utf8 } from "../../audio/bytes.ts";
import { waitForLock } from "../../files/file_lock.ts";
import { writeAll } from "../../files/write_whole.ts";
import type { IsoDate } from "../../time/broadcast_day.ts";
import type { Span } from "../../time/span.ts";
import {
  CHECKSUM_FOLDER,
  type ChecksumLine,
  formatLine,
  LIST_HEADING,
  listPath,
  sha256Of,
} from "./format.ts";
import { listDates, readList } from "./lists.ts";
import type { Store } from "../stores/store.ts";
import { hashFile, replaceFile } from "../stores/store_files.ts";

/** Used for a note with no date when the store has no list yet. It sorts before every real day. */
const FIRST_DATE = "0000-00-00";

const inTurn = oneAtATimeBy<string>();

async function append(store: Store, lines: readonly ChecksumLine[], date?: IsoDate): Promise<void> {
  // `heal` and `backup` run beside the server.
  using _lock = store.folder ? await waitForLock(join(store.folder, CHECKSUM_FOLDER, ".lock")) : undefined;
  const latest = (await listDates(store)).at(-1);
  const list = latest ? await readList(store, latest) : new Uint8Array(0);
  const text = lines.map(formatLine).join("");
  const isNewDay = !latest || (!!date && date > latest);
  if (latest && store.folder) {
    // Written in place, since retention notes its deletions even when the disk has no room for a second copy.
    using file = await Deno.open(join(store.folder, listPath(latest)), { write: true });
    if ((await file.stat()).size > list.length) await file.truncate(list.length);
    await file.seek(list.length, Deno.SeekMode.Start);
    if (!isNewDay) await writeAll(file, utf8(text));
    await file.syncData();
  } else if (!isNewDay) await replaceFile(store, listPath(latest), concatBytes([list, utf8(text)]));
  if (!isNewDay) return;
  const link = latest ? formatLine({ kind: "sum", path: listPath(latest), sha256: sha256Of(list) }) : "";
  await replaceFile(store, listPath(date ?? FIRST_DATE), utf8(LIST_HEADING + link + text));
}

/** Adds lines to the list of the broadcast day `date`, or to the latest list if that is a later one. */
export function noteLines(store: Store, lines: readonly ChecksumLine[], date?: IsoDate): Promise<void> {
  return inTurn(store.location, () => append(store, lines, date));
}

/** Notes a finished file of the broadcast day `date`. Without `sha256` the file is read for it. */
export async function noteChecksum(
  store: Store,
  path: string,
  date: IsoDate,
  sha256?: string,
): Promise<void> {
  await noteLines(store, [{ kind: "sum", path, sha256: sha256 ?? await hashFile(store, path) }], date);
}

/** A recording that was deleted. One that went `forSpace` may be fetched again when there is room. */
export interface Removal extends Span {
  readonly path: string;
  readonly forSpace?: boolean;
}

/** Notes recordings as removed on purpose: `verify` does not miss them, and their spans are not fetched again. */
export function noteRemoved(store: Store, removed: readonly Removal[]): Promise<void> {
  return noteLines(
    store,
    removed.map(({ path, fromMs, toMs, forSpace }) => ({
      kind: "removed",
      path,
      from: new Date(Math.floor(fromMs)).toISOString(),
      to: new Date(Math.ceil(toMs)).toISOString(),
      reason: forSpace ? "space" : undefined,
    })),
  );
}
