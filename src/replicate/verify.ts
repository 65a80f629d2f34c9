import { type ChainLink, latestLink } from "../archive/checksums/link.ts";
import { readChecksums } from "../archive/checksums/lists.ts";
import { Listing } from "../archive/listing.ts";
import { readName } from "../archive/names/read_name.ts";
import { isColdStorage, type Store, withReader } from "../archive/stores/store.ts";
import { hashFile } from "../archive/stores/store_files.ts";
import { readLayout } from "../audio/read_layout.ts";
import { messageOf } from "../base/errors.ts";
import type { IsoDate } from "../time/broadcast_day.ts";
import { DAY_MS, MINUTE_MS } from "../time/span.ts";
import { type Finding, readChain } from "./verify_chain.ts";

/** The result of verifying a store. */
export interface Verdict {
  readonly location: string;
  /** How many files match their checksums. */
  readonly intact: number;
  readonly findings: readonly Finding[];
  /** Recordings with no checksum: the one being written, and any put there by hand. */
  readonly unlisted: readonly string[];
  /** Files of a bucket that a lifecycle rule has put in cold storage, or has deleted. They are no fault. */
  readonly cold: number;
  readonly expired: number;
  /** The latest link of the chain. */
  readonly link?: string;
}

/** How to verify. */
export interface VerifyOptions {
  /** A link noted earlier, which the lists must still match. */
  readonly link?: ChainLink;
  /** Leave out the recordings that are named before this date. */
  readonly from?: IsoDate;
  readonly signal?: AbortSignal;
  onProgress?(done: number, total: number): void;
}

/** What is wrong with a recording's audio, if anything is. */
async function damageOf(store: Store, path: string, size: number): Promise<string | undefined> {
  try {
    const { runs } = await withReader(
      store,
      path,
      (reader) => readLayout((at, count) => reader.read(at, count), size),
    );
    return runs.some((run) => run.kind === "mpeg" && run.lostFrames)
      ? "some of its frames are lost"
      : undefined;
  } catch (error) {
    return messageOf(error);
  }
}

async function checkFile(
  store: Store,
  path: string,
  sha256: string,
  signal?: AbortSignal,
): Promise<Finding | undefined> {
  try {
    const stat = await store.stat(path);
    if (!stat) return { path, fault: "missing", detail: "it is not there" };
    if (await hashFile(store, path, { signal }) === sha256) return undefined;
    const damage = "timeMs" in readName(path, "UTC") ? await damageOf(store, path, stat.size) : undefined;
    return {
      path,
      fault: damage ? "damaged" : "changed",
      detail: damage ?? "it does not match its checksum",
    };
  } catch (error) {
    signal?.throwIfAborted();
    return {
      path,
      fault: store.folder ? "damaged" : "unreadable",
      detail: `it cannot be read: ${messageOf(error)}`,
    };
  }
}

/** Reads every file that a store's checksum lists name, and checks the chain of the lists. */
export async function verify(
  store: Store,
  { link, from, signal, onProgress }: VerifyOptions = {},
): Promise<Verdict> {
  // Names are only compared with a date, for which any one zone will do.
  const isWanted = (path: string): boolean => {
    const reading = readName(path, "UTC");
    return !from || "reason" in reading || reading.timeMs >= Date.parse(from);
  };
  const listing = new Listing(store, { timeZone: "UTC", offsetMs: 0 });
  await listing.update();
  const findings: Finding[] = listing.failure
    ? [{ path: "", fault: "missing", detail: listing.failure }]
    : [];
  const { files } = await readChain(store, link, findings);
  const listed = [...files].filter(([path]) => isWanted(path));
  const faults: Finding[] = [];
  for (const [index, [path, { sha256 }]] of listed.entries()) {
    onProgress?.(index, listed.length);
    const fault = await checkFile(store, path, sha256, signal);
    if (fault) faults.push(fault);
  }
  // Retention may have deleted files meanwhile.
  const stillListed = faults.length > 0 ? (await readChecksums(store)).files : files;
  const cold = new Set(faults.filter(({ detail }) => isColdStorage(detail)));
  // A lifecycle rule takes the oldest first, once they are due. Any other loss, or an empty bucket, is a fault.
  const oldestMs = store.folder
    ? undefined
    : listing.files().map(({ namedMs }) => namedMs).sort((a, b) => a - b)[0];
  const missing = faults.filter(({ fault }) => fault === "missing");
  const daysOf = missing.length > 0 ? await store.expiry?.().catch(() => undefined) : undefined;
  const expired = new Set(missing.filter(({ path }) => {
    const reading = readName(path, "UTC");
    if (oldestMs === undefined || "reason" in reading || reading.timeMs >= oldestMs) return false;
    // The name's own zone may be up to 14 hours ahead of UTC.
    return Date.now() - reading.timeMs > ((daysOf?.(path) ?? Infinity) - 14 / 24) * DAY_MS;
  }));
  findings.push(
    ...faults.filter((each) =>
      !cold.has(each) && !expired.has(each) && (each.fault !== "missing" || stillListed.has(each.path))
    ),
  );
  const unlisted = listing.files().map(({ path }) => path).filter((path) =>
    !files.has(path) && isWanted(path)
  ).sort();
  for (const path of unlisted) {
    const stat = await store.stat(path);
    // A file that has only just been begun holds no audio yet.
    const detail = stat && Date.now() - stat.modifiedMs > MINUTE_MS && await damageOf(store, path, stat.size);
    if (detail) findings.push({ path, fault: "damaged", detail });
  }
  const intact = listed.length - faults.length;
  return {
    location: store.location,
    intact,
    cold: cold.size,
    expired: expired.size,
    findings,
    unlisted,
    link: await latestLink(store),
  };
}
