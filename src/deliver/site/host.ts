import type { DistSettings } from "./settings.ts";

/** `[dist.upload]`. */
export type UploadSettings = NonNullable<DistSettings["upload"]>;

/** How long a web host may be silent. */
export const HOST_TIMEOUT_MS = 30_000;

/** The site's folder on a web host. Paths start from there. */
export interface Host extends Disposable {
  has(path: string): Promise<boolean>;
  /** These two do nothing if the host refuses, as it does for a folder that is there already or is not empty. */
  makeFolder(path: string): Promise<unknown>;
  removeFolder(path: string): Promise<unknown>;
  /** Writes a local file, given by its path, or some bytes. */
  store(path: string, content: string | Uint8Array): Promise<void>;
  /** False if the host refuses. */
  rename(from: string, to: string): Promise<boolean>;
  remove(path: string): Promise<unknown>;
}

/** The parts of an upload's address. */
export function hostAddress({ url: text, user, password }: UploadSettings) {
  const url = new URL(text);
  return {
    host: url.hostname.replace(/^\[|\]$/g, ""),
    port: Number(url.port) || undefined,
    user: user ?? (decodeURIComponent(url.username) || undefined),
    password: password ?? (decodeURIComponent(url.password) || undefined),
    // RFC 1738: the path starts from the account's own folder, unless it opens with a second slash.
    folder: decodeURIComponent(url.pathname).slice(1),
  };
}

/** The folders that lead to a path, the outermost first. */
export function foldersOf(path: string): string[] {
  return [...path.matchAll(/(?<=[^/])\//g)].map(({ index }) => path.slice(0, index));
}
