import { repeat } from "../async/loop.ts";
import { claimDisk } from "../files/known_disks.ts";
import { isUrl } from "../schema/fields.ts";
import type { Settings } from "../settings/schema.ts";
import { DAY_MS, HOUR_MS } from "../time/span.ts";
import type { Station } from "./station.ts";

function writtenFolders({ channels, backup, merge, dist }: Settings): string[] {
  const ofChannels = Object.values(channels).flatMap(({ source, folders, ship, contact_exports }) => [
    ...source ? folders : [],
    ship?.to,
    ...contact_exports.map(({ folder }) => folder),
  ]);
  return [...ofChannels, backup.dest, merge.folder, dist?.folder]
    .filter((folder): folder is string => !!folder && !isUrl(folder));
}

/** Notes the disk of every folder that the station writes to, while it is there, so that its absence is known. */
export function startNotingDisks(station: Station): AsyncDisposable {
  const pace = { clock: station.clock, everyMs: HOUR_MS, deadlineMs: DAY_MS };
  const noting = repeat({ what: "note the disks", ...pace }, async () => {
    // Whatever needs a disk that is missing raises its own alarm.
    await Promise.allSettled(writtenFolders(station.settings).map(claimDisk));
  });
  station.onReload(noting.wake);
  return noting;
}
