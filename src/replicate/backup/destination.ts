import { BACKUP_INFO_PATH, type BackupInfo, readBackupInfo } from "../../archive/backup_info.ts";
import { claimFolder, readFolderZone } from "../../archive/folder_info.ts";
import type { Store } from "../../archive/stores/store.ts";
import { replaceFile } from "../../archive/stores/store_files.ts";
import { utf8 } from "../../audio/bytes.ts";
import { AircheckError } from "../../base/errors.ts";
import { isWithin } from "../../files/is_within.ts";
import { statIfExists } from "../../files/write_whole.ts";
import type { Channel } from "../../timeline/channel.ts";

/** Refuses a destination that a channel's copies do not belong in. It gives the zone in which they will be named. */
export async function checkDestination(dest: Store, { id, catalog, calendar }: Channel): Promise<string> {
  const refuse = (fault: string): never => {
    throw new AircheckError("invalid", `${dest.location} ${fault}`);
  };
  if (dest.folder && (await statIfExists(dest.folder))?.isDirectory === false) {
    refuse("is a file, not a folder");
  }
  const info = await readBackupInfo(dest);
  // Two channels in one folder would play as one channel, each filling the other's gaps.
  if (info && info.channel !== id) {
    refuse(`holds a backup of ${info.channel}: give ${id} a folder of its own`);
  }
  const timeZone = await readFolderZone(dest);
  if (timeZone && !info) refuse("is a folder that aircheck records into, and not a backup");
  const own = catalog.stores.find(({ folder }, index) =>
    folder && dest.folder && isWithin(dest.folder, folder) &&
    (dest.folder !== folder || (!info && index === 0))
  );
  if (own) refuse(`lies in ${own.location}, which is a folder of ${id}`);
  return timeZone ?? calendar.timeZone;
}

/** Makes a destination an archive that plays as the channel does. It gives the zone in which its files are named. */
export async function claimDestination(dest: Store, channel: Channel): Promise<string> {
  const { id, title, calendar, catalog } = channel;
  await checkDestination(dest, channel);
  const info: BackupInfo = {
    version: 1,
    channel: id,
    title,
    dayStartMs: calendar.dayStartMs,
    offsetMs: catalog.offsetMs,
  };
  if (JSON.stringify(await readBackupInfo(dest)) !== JSON.stringify(info)) {
    await replaceFile(dest, BACKUP_INFO_PATH, utf8(`${JSON.stringify(info)}\n`));
  }
  return await claimFolder(dest, calendar.timeZone);
}
