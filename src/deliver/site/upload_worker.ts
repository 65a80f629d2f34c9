// One upload. It has a thread of its own because Deno keeps trusted certificates and TLS sessions for each thread,
// and because SSH is encrypted in JavaScript, which would hold up the server.
import { join } from "node:path";
import { answerCalls } from "../../async/worker.ts";
import { utf8 } from "../../audio/bytes.ts";
import { AircheckError } from "../../base/errors.ts";
import { foldersOf, type Host, type UploadSettings } from "./host.ts";

/** What is to be done on the host. */
export interface UploadPlan {
  readonly settings: UploadSettings;
  /** The site's local folder. */
  readonly folder: string;
  /** The front page for a host that has none. */
  readonly blankPage: string;
  readonly changed: readonly string[];
  readonly dropped: readonly string[];
}

/** A file that has been sent or removed. With no path, it says only that the work is moving. */
export interface UploadNotice {
  readonly path?: string;
}

/** Sends a file under another name first, so that no visitor gets half of it. */
async function send(host: Host, localPath: string, path: string): Promise<void> {
  const partial = `${path}.part`;
  await host.store(partial, localPath);
  if (await host.rename(partial, path)) return;
  // Windows servers do not rename onto a file.
  await host.remove(path);
  if (!await host.rename(partial, path)) {
    throw new AircheckError("failed", `the host does not rename ${partial}`);
  }
}

async function upload({ settings, folder, blankPage, changed, dropped }: UploadPlan): Promise<void> {
  const open = /^sftp:/i.test(settings.url)
    ? (await import("./sftp_host.ts")).openSftpHost
    : (await import("./ftp_host.ts")).openFtpHost;
  using host = await open(settings, () => tell({}));
  // A page of the host's own stops the listing as well as ours does.
  if (!await host.has("index.html")) await host.store("index.html", utf8(blankPage));
  for (const path of new Set(changed.flatMap(foldersOf))) {
    await host.makeFolder(path);
    tell({});
  }
  for (const path of changed) {
    await send(host, join(folder, path), path);
    tell({ path });
  }
  for (const path of dropped) {
    await host.remove(path).catch(async (error) => {
      // A refusal is no fault if the file is gone already.
      if (await host.has(path)) throw error;
    });
    tell({ path });
    for (const parent of foldersOf(path).reverse()) await host.removeFolder(parent);
  }
}

/** What this worker offers. */
export type UploadCalls = { upload: typeof upload };

const tell = answerCalls<UploadNotice>({ upload });
