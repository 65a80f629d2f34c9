import { homedir } from "node:os";
import { join } from "node:path";

/** Where this user's programs keep what can be made again. */
export function userCacheDir(): string {
  const { os } = Deno.build;
  const chosen = Deno.env.get(os === "windows" ? "LOCALAPPDATA" : "XDG_CACHE_HOME");
  return join(chosen || join(homedir(), os === "darwin" ? "Library/Caches" : ".cache"), "aircheck");
}
