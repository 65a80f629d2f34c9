// Copying the site to a web host by SFTP, FTPS or FTP.
import { unlessAborted } from "../../async/deadline.ts";
import { Thread } from "../../async/worker.ts";
import type { WorkOptions } from "../disc/disc.ts";
import type { Site } from "./episodes.ts";
import { HOST_TIMEOUT_MS, type UploadSettings } from "./host.ts";
import { BLANK_PAGE } from "./markup.ts";
import { loadFiles, LOCAL, noteFile } from "./records.ts";
import type { UploadCalls, UploadNotice } from "./upload_worker.ts";

/** Sends the files that the host lacks, removes those that the site has dropped, and returns how many it sent. */
export async function uploadSite(
  site: Site,
  settings: UploadSettings,
  options: WorkOptions,
): Promise<number> {
  const { database } = site;
  const { protocol, host, pathname, username } = new URL(settings.url);
  const place = `${protocol === "sftp:" ? "sftp" : "ftp"}://${settings.user ?? username}@${host}${pathname}`;
  const [local, remote] = [loadFiles(database, LOCAL), loadFiles(database, place)];
  local.delete("index.html");
  // Audio goes first, so that no page links to what has not arrived.
  const changed = [...local.keys()].filter((path) => remote.get(path) !== local.get(path))
    .sort((a, b) => Number(/\.(html|xml)$/.test(a)) - Number(/\.(html|xml)$/.test(b)));
  const dropped = [...new Set(remote.keys()).difference(local)];
  if (changed.length + dropped.length === 0) return 0;

  options.signal?.throwIfAborted();
  const failing = new AbortController();
  let sent = 0;
  using thread = new Thread<UploadCalls, UploadNotice>(new URL("./upload_worker.ts", import.meta.url), {
    name: "upload",
    silenceMs: 3 * HOST_TIMEOUT_MS,
    onNotice({ path }): void {
      if (path === undefined) return;
      try {
        noteFile(database, place, path, local.get(path));
        if (local.has(path)) options.onProgress?.(++sent, changed.length);
      } catch (error) {
        // Thrown from here, it would end the process.
        failing.abort(error);
      }
    },
  });
  await unlessAborted(
    AbortSignal.any([failing.signal, options.signal ?? failing.signal]),
    thread.call("upload", { settings, folder: site.dist.folder, blankPage: BLANK_PAGE, changed, dropped }),
  );
  return changed.length;
}
