import { AircheckError, messageOf } from "../base/errors.ts";
import { META_FOLDER } from "./folder_info.ts";
import { readWhole, type Store } from "./stores/store.ts";

/** The file that marks a folder as a backup. */
export const BACKUP_INFO_PATH = `${META_FOLDER}/backup.json`;

/** What a backup needs, beside its time zone, to play as its channel did. */
export interface BackupInfo {
  readonly version: 1;
  readonly channel: string;
  readonly title: string;
  readonly dayStartMs: number;
  readonly offsetMs: number;
}

// Checked by hand, since every recording worker loads this file and a schema library would cost each 4 MB.
function parseInfo(text: string): BackupInfo {
  const { version, channel, title, dayStartMs, offsetMs } = JSON.parse(text);
  const isRight = version === 1 && [channel, title].every((name) => typeof name === "string") &&
    [dayStartMs, offsetMs].every(Number.isFinite);
  if (!isRight) throw new Error("it is not of format 1");
  return { version, channel, title, dayStartMs, offsetMs };
}

/** Whether a store is a backup, which recording and retention must leave alone. */
export async function isBackup(store: Store): Promise<boolean> {
  return !!await store.stat(BACKUP_INFO_PATH);
}

/** What a backup says of itself, or undefined if the store is not one. */
export async function readBackupInfo(store: Store): Promise<BackupInfo | undefined> {
  const bytes = await readWhole(store, BACKUP_INFO_PATH);
  try {
    return bytes && parseInfo(new TextDecoder().decode(bytes));
  } catch (cause) {
    throw new AircheckError(
      "failed",
      `Cannot read ${store.location}/${BACKUP_INFO_PATH}: ${messageOf(cause)}`,
      {
        cause,
      },
    );
  }
}
