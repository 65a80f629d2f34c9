import { isBackup } from "../../archive/backup_info.ts";
import { readFolderZone } from "../../archive/folder_info.ts";
import { describeIgnored } from "../../archive/ignored.ts";
import type { Store } from "../../archive/stores/store.ts";
import { AircheckError, messageOf } from "../../base/errors.ts";
import { nearestExisting } from "../../files/disk_space.ts";
import { isUrl } from "../../schema/fields.ts";
import type { Channel } from "../../timeline/channel.ts";
import type { Station } from "../station.ts";
import { ARCHIVE_PATIENCE_MS, examine, fail, type Finding, ok, type Verdict, warn } from "./finding.ts";

/** Looking into every file of a large archive on a share takes minutes, so it has to be asked for. */
const USUAL_FILES = 200;

/** Proves that a folder takes a file, and leaves nothing behind. One that is missing is not made. */
async function checkWritable(folder: string): Promise<Verdict> {
  const existing = await nearestExisting(folder);
  let probe: string | undefined;
  try {
    probe = await Deno.makeTempFile({ dir: existing, prefix: ".aircheck-doctor-" });
    await Deno.writeFile(probe, new Uint8Array(4096));
  } catch (cause) {
    throw new AircheckError("failed", `Cannot write to ${existing}: ${messageOf(cause)}`, { cause });
  } finally {
    if (probe) await Deno.remove(probe);
  }
  return ok(
    existing === folder ? "It can be written" : `It is not there yet, and can be made in ${existing}`,
  );
}

/** For a folder of another program's, which must be there already. */
async function checkReadable(folder: string): Promise<Verdict> {
  await Array.fromAsync(Deno.readDir(folder));
  return ok("It can be read");
}

async function checkStore({ catalog, hasSource }: Channel, store: Store, nameZone: string): Promise<Verdict> {
  const isWritten = hasSource && store.folder && !await isBackup(store);
  const failure = (await catalog.unreachable()).find((each) => each.store === store);
  if (failure && !(isWritten && !await store.stat(""))) return fail(`It cannot be listed: ${failure.reason}`);
  if (!isWritten) return ok("It can be read");
  const verdict = await checkWritable(store.folder!);
  const zone = await readFolderZone(store) ?? nameZone;
  return zone === nameZone ? verdict : warn(`Its files go on being named in ${zone}, its first time zone`);
}

/** Whether each folder, peer and bucket can be used as the settings mean it to be. */
export function checkFolders({ settings, channels }: Station): Promise<Finding[]> {
  const { state_dir, merge, dist, backup, ptburn } = settings;
  const all = Object.values(settings.channels);
  const exports = all.flatMap(({ contact_exports }) => contact_exports);
  const written = [
    state_dir,
    merge.programmes.length > 0 && merge.folder,
    dist?.folder,
    backup.dest,
    ...exports.map(({ folder }) => folder),
  ];
  const watched = [ptburn?.folder, ...all.flatMap(({ logs }) => logs.map(({ folder }) => folder))];
  const checkEach = (folders: unknown[], check: (folder: string) => Promise<Verdict>): Promise<Finding>[] =>
    [...new Set(folders)].filter((folder) => typeof folder === "string").filter((folder) => !isUrl(folder))
      .map((folder) => examine("folder", folder, () => check(folder)));
  return Promise.all([
    ...checkEach(written, checkWritable),
    ...checkEach(watched, checkReadable),
    ...channels.values().flatMap((channel) =>
      channel.catalog.stores.map((store) =>
        examine(
          "folder",
          store.location,
          () => checkStore(channel, store, settings.channels[channel.id].timezone ?? settings.timezone),
        )
      )
    ),
  ]);
}

async function checkFiles({ catalog, hasSource }: Channel, isComplete: boolean): Promise<Verdict> {
  const files = await catalog.files();
  const opened = isComplete ? files : files.slice(-USUAL_FILES);
  const ignored = await catalog.ignored();
  for (const file of opened) {
    const inspection = await catalog.inspect(file);
    if ("reason" in inspection) ignored.push(inspection);
  }
  const data = {
    named: files.length,
    opened: opened.length,
    ignored: ignored.map(({ store, path, reason }) => ({ location: store.location, path, reason })),
  };
  const partly = opened.length < files.length
    ? ` (the newest ${opened.length} were opened; --all opens all)`
    : "";
  const counted = `Files named by a time: ${files.length}${partly}`;
  if (ignored.length > 0) {
    return warn(
      [`${counted}. Ignored: ${ignored.length}`, ...describeIgnored(ignored, isComplete)].join("\n"),
      data,
    );
  }
  return files.length > 0 || hasSource ? ok(counted, data) : warn("There are no recordings", data);
}

/** What each channel's folders hold, and what in them is ignored and why. */
export function checkArchives({ channels }: Station, isComplete: boolean): Promise<Finding[]> {
  return Promise.all(
    channels.values().map((channel) =>
      examine(
        "files",
        channel.id,
        () => checkFiles(channel, isComplete),
        isComplete ? Infinity : ARCHIVE_PATIENCE_MS,
      )
    ),
  );
}
