// Copying the site to a web host by FTP or FTPS.
import { createReadStream } from "node:fs";
import { join, posix } from "node:path";
import { Client, FTPError } from "basic-ftp";
import { utf8 } from "../../audio/bytes.ts";
import type { WorkOptions } from "../disc/disc.ts";
import type { Site } from "./episodes.ts";
import { storeFile } from "./ftp_store.ts";
import { BLANK_PAGE } from "./markup.ts";
import { loadFiles, LOCAL, noteFile } from "./records.ts";
import type { DistSettings } from "./settings.ts";

type UploadSettings = NonNullable<DistSettings["upload"]>;

const TIMEOUT_MS = 30_000;

/** Whether the server did as it was asked. A refusal is an answer; a passing fault or an unknown command is thrown. */
function agrees(request: Promise<unknown>): Promise<boolean> {
  return request.then(() => true, (error) => {
    if (error instanceof FTPError && error.code >= 520) return false;
    throw error;
  });
}

async function signIn(
  client: Client,
  { url: text, user, password, implicit, ca }: UploadSettings,
): Promise<void> {
  const url = new URL(text);
  await client.access({
    host: url.hostname.replace(/^\[|\]$/g, ""),
    port: Number(url.port) || (implicit ? 990 : 21),
    user: user ?? (decodeURIComponent(url.username) || undefined),
    password: password ?? (decodeURIComponent(url.password) || undefined),
    secure: url.protocol === "ftps:" && (implicit ? "implicit" : true),
    secureOptions: { ca: ca && await Deno.readTextFile(ca) },
  });
  // RFC 1738: the path starts from the account's own folder, unless it opens with a second slash.
  const folder = decodeURIComponent(url.pathname).slice(1);
  if (folder !== "" && !await agrees(client.cd(folder))) await client.ensureDir(folder);
}

/** Sends a file under another name first, so that no visitor gets half of it. */
async function send(client: Client, localPath: string, path: string, isEncrypted: boolean): Promise<void> {
  const partial = `${path}.part`;
  await storeFile(client, partial, () => createReadStream(localPath), isEncrypted);
  if (await agrees(client.rename(partial, path))) return;
  // Windows servers do not rename onto a file.
  await client.remove(path);
  await client.rename(partial, path);
}

function foldersOf(path: string): string[] {
  const parent = posix.dirname(path);
  return parent === "." ? [] : [...foldersOf(parent), parent];
}

/** Sends the files that the host lacks, removes those that the site has dropped, and returns how many it sent. */
export async function uploadSite(
  site: Site,
  settings: UploadSettings,
  options: WorkOptions,
): Promise<number> {
  const { database } = site;
  const { host, pathname, username } = new URL(settings.url);
  const place = `ftp://${settings.user ?? username}@${host}${pathname}`;
  const [local, remote] = [loadFiles(database, LOCAL), loadFiles(database, place)];
  local.delete("index.html");
  // Audio goes first, so that no page links to what has not arrived.
  const changed = [...local].filter(([path, stamp]) => remote.get(path) !== stamp)
    .sort(([a], [b]) => Number(/\.(html|xml)$/.test(a)) - Number(/\.(html|xml)$/.test(b)));
  const dropped = new Set(remote.keys()).difference(local);
  if (changed.length + dropped.size === 0) return 0;

  using stack = new DisposableStack();
  const client = stack.adopt(new Client(TIMEOUT_MS), (client) => client.close());
  const close = (): void => client.close();
  options.signal?.throwIfAborted();
  options.signal?.addEventListener("abort", close);
  stack.defer(() => options.signal?.removeEventListener("abort", close));
  await signIn(client, settings);
  const isEncrypted = client.ftp.hasTLS && settings.encrypt_data;
  if (client.ftp.hasTLS && !isEncrypted) await client.send("PROT C");
  // A page of the host's own stops the listing as well as ours does.
  if (!await agrees(client.size("index.html"))) {
    await storeFile(client, "index.html", () => [utf8(BLANK_PAGE)], isEncrypted);
  }
  for (const folder of new Set(changed.flatMap(([path]) => foldersOf(path)))) {
    await agrees(client.send(`MKD ${folder}`));
  }
  for (const [index, [path, stamp]] of changed.entries()) {
    await send(client, join(site.dist.folder, path), path, isEncrypted);
    noteFile(database, place, path, stamp);
    options.onProgress?.(index + 1, changed.length);
  }
  for (const path of dropped) {
    // A refusal is no fault if the file is gone already.
    if (!await agrees(client.remove(path)) && await agrees(client.size(path))) await client.remove(path);
    noteFile(database, place, path, undefined);
    for (const folder of foldersOf(path).reverse()) await agrees(client.removeEmptyDir(folder));
  }
  return changed.length;
}
