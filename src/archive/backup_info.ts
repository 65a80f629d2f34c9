import * as z from "zod";
import { AircheckError, messageOf } from "../errors.ts";
import { META_FOLDER } from "./folder_info.ts";
import { readWhole, type Store } from "./store.ts";

/** The file that marks a folder as a backup. */
export const BACKUP_INFO_PATH = `${META_FOLDER}/backup.json`;

const infoSchema = z.object({
  version: z.literal(1),
  channel: z.string(),
  title: z.string(),
  dayStartMs: z.number(),
  offsetMs: z.number(),
});

/** What a backup needs, beside its time zone, to play as its channel did. */
export type BackupInfo = z.output<typeof infoSchema>;

/** Whether a store is a backup, which recording and retention must leave alone. */
export async function isBackup(store: Store): Promise<boolean> {
  return !!await store.stat(BACKUP_INFO_PATH);
}

/** What a backup says of itself, or undefined if the store is not one. */
export async function readBackupInfo(store: Store): Promise<BackupInfo | undefined> {
  const bytes = await readWhole(store, BACKUP_INFO_PATH);
  try {
    return bytes && infoSchema.parse(JSON.parse(new TextDecoder().decode(bytes)));
  } catch (cause) {
    const fault = cause instanceof z.ZodError ? "it is not of format 1" : messageOf(cause);
    throw new AircheckError("failed", `Cannot read ${store.location}/${BACKUP_INFO_PATH}: ${fault}`, {
      cause,
    });
  }
}
