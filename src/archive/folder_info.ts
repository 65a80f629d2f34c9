import { AircheckError, messageOf } from "../base/errors.ts";
import { isTimeZone } from "../time/zone.ts";
import { isColdStorage, readWhole, type Store } from "./stores/store.ts";

/** The folder, beside the recordings, for all that aircheck knows about them. */
export const META_FOLDER = ".aircheck";

/** The file that holds the format version and the time zone. */
export const INFO_PATH = `${META_FOLDER}/archive.json`;

const FORMAT_VERSION = 1;

/** The file is there, but cannot be read now. A later try may succeed. */
export class ZoneUnknownError extends AircheckError {}

/** The zone that the names under `prefix` are in, or undefined if aircheck has never written there. */
export async function readFolderZone(store: Store, prefix: string = ""): Promise<string | undefined> {
  const where = `${store.location}/${prefix}${INFO_PATH}`;
  const bytes = await readWhole(store, prefix + INFO_PATH).catch((cause) => {
    const Failure = isColdStorage(messageOf(cause)) ? AircheckError : ZoneUnknownError;
    throw new Failure("failed", `${where} cannot be read: ${messageOf(cause)}`, { cause });
  });
  if (!bytes) return undefined;
  let info: { version?: unknown; timezone?: unknown } | null;
  try {
    info = JSON.parse(new TextDecoder().decode(bytes));
  } catch (cause) {
    throw new AircheckError("failed", `${where} is damaged: ${messageOf(cause)}`, { cause });
  }
  if (typeof info?.version === "number" && info.version > FORMAT_VERSION) {
    throw new AircheckError("failed", `${where} is of format ${info.version}, which needs a newer aircheck`);
  }
  if (typeof info?.timezone !== "string" || !isTimeZone(info.timezone)) {
    throw new AircheckError("failed", `${where} is damaged: it names no time zone`);
  }
  return info.timezone;
}

/**
 * Makes a folder ready to be written, and returns the zone in which its files must be named: the one it
 * already has, else `timeZone`.
 */
export async function claimFolder(store: Store, timeZone: string): Promise<string> {
  const existing = await readFolderZone(store);
  if (existing) return existing;
  const bytes = new TextEncoder().encode(
    `${JSON.stringify({ version: FORMAT_VERSION, timezone: timeZone })}\n`,
  );
  try {
    await store.add(INFO_PATH, bytes, bytes.length);
    return timeZone;
  } catch (error) {
    const claimedMeanwhile = error instanceof AircheckError && error.kind === "conflict";
    if (claimedMeanwhile) return await readFolderZone(store) ?? timeZone;
    throw error;
  }
}
