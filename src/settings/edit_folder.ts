// The folder that the console gives a channel. Retention deletes there, so it must be nothing else's.
import { isAbsolute, join, relative } from "node:path";
import { AircheckError } from "../base/errors.ts";
import { nearestExisting } from "../files/disk_space.ts";
import { isWithin } from "../files/is_within.ts";
import { safeName } from "../files/safe_name.ts";
import { isUrl } from "../schema/fields.ts";
import type { ChannelChange } from "./edit_rules.ts";
import { isTable } from "./edit_toml.ts";
import type { Settings } from "./schema.ts";

/** Throws unless the settings file lets the console manage channels. */
export function checkManaged({ console: { roots } }: Settings): void {
  if (roots.length > 0) return;
  const message = "The console can manage channels only when the settings file has console.roots";
  throw new AircheckError("forbidden", message);
}

/** Where a path leads, through any links, whether or not its end has been made. */
async function realPlace(path: string): Promise<string> {
  const existing = await nearestExisting(path);
  return join(await Deno.realPath(existing), relative(existing, path));
}

/** Every path in the settings with its key, so that one that a later feature adds is respected too. */
function pathsIn(value: unknown, key: string): [key: string, path: string][] {
  if (typeof value === "string") return isAbsolute(value) && !isUrl(value) ? [[key, value]] : [];
  if (Array.isArray(value)) return value.flatMap((item) => pathsIn(item, key));
  if (!isTable(value)) return [];
  return Object.entries(value).filter(([name]) => !["console", "title", "command"].includes(name))
    .flatMap(([name, item]) => pathsIn(item, key ? `${key}.${name}` : name));
}

async function checkUnused(settings: Settings, id: string, root: string): Promise<void> {
  const realRoot = await realPlace(root);
  const folder = join(realRoot, id);
  for (const [key, path] of pathsIn(settings, "")) {
    // One that cannot be reached now is compared as it is written.
    const place = await realPlace(path).catch(() => path);
    // The file's author put the root inside such a place, which only matters if a channel plays from it.
    const isAbove = isWithin(realRoot, place) && !key.endsWith(".folders");
    const [a, b] = [folder.toLowerCase(), place.toLowerCase()];
    if (!isAbove && (isWithin(a, b) || isWithin(b, a))) {
      throw new AircheckError("conflict", `${join(root, id)} overlaps ${key}. Choose another id or place.`);
    }
  }
}

async function checkContent(folder: string, mayHoldFiles: boolean): Promise<void> {
  const info = await Deno.lstat(folder).catch((error) => {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  });
  if (!info) return;
  if (!info.isDirectory) {
    throw new AircheckError("forbidden", `${folder} is a link or a file. Choose another id.`);
  }
  for await (const { name } of Deno.readDir(folder)) {
    if (mayHoldFiles || name.startsWith(".")) continue;
    const message = `${folder} already holds files, which the channel would play and its retention delete. ` +
      "Choose another id, or set reuse_folder.";
    throw new AircheckError("conflict", message, { details: { folder_in_use: folder } });
  }
}

/** The folder of channel `id` under an allowed root, by default the first. It makes nothing. */
export async function allowedFolder(settings: Settings, id: string, change: ChannelChange): Promise<string> {
  const { roots } = settings.console;
  const { root = roots[0], reuse_folder = false } = change;
  if (!roots.includes(root)) {
    throw new AircheckError(
      "forbidden",
      `The console records only within console.roots: ${roots.join(", ")}`,
    );
  }
  if (safeName(id) !== id) throw new AircheckError("invalid", `Windows does not allow a folder called ${id}`);
  const folder = join(root, id);
  if (settings.channels[id]?.folders?.includes(folder)) return folder;
  await checkContent(folder, true);
  await checkUnused(settings, id, root);
  await checkContent(folder, reuse_folder);
  return folder;
}
