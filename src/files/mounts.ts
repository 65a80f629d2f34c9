// Which disk a path is on. It needs no more than permission to read and write files.
import { dirname, join } from "node:path";

/** A folder where a disk is mounted. */
export interface Mount {
  readonly path: string;
  /** Of the disk's top folder. */
  readonly identity: string;
}

/** Tells a folder from any other that is there at the same time. Undefined if it cannot be reached. */
export function identityOf(path: string): Promise<string | undefined> {
  return Deno.stat(path).then(({ dev, ino }) => `${dev} ${ino}`, () => undefined);
}

/** A path with its links followed, as far as it exists. */
export function realPathOf(path: string): Promise<string> {
  const parent = dirname(path);
  return Deno.realPath(path).catch(async () =>
    parent === path ? path : join(await realPathOf(parent), path.slice(parent.length))
  );
}

/** Whether something is mounted at a path that has no links in it. */
export async function isMountPoint(path: string): Promise<boolean> {
  const [inner, outer] = await Promise.all(
    [path, dirname(path)].map((each) => Deno.stat(each).catch(() => {})),
  );
  if (!inner || !outer) return false;
  if (Deno.build.os !== "linux") return inner.dev !== outer.dev;
  // A bind mount has the device of its source. Linux refuses a rename between two mounts before it looks for the
  // file, so the rename of a file that is not there tells them apart and changes nothing.
  const nothing = `.${crypto.randomUUID()}`;
  return await Deno.rename(join(path, nothing), join(dirname(path), nothing))
    .then(() => false, (error) => error.code === "EXDEV" || inner.dev !== outer.dev);
}

/** The innermost mount that a path with no links lies on. Undefined for the system's own disk. */
export async function mountOf(path: string): Promise<Mount | undefined> {
  if (dirname(path) === path) return undefined;
  const identity = await isMountPoint(path) && await identityOf(path);
  return identity ? { path, identity } : await mountOf(dirname(path));
}

/** The mount points in the text of an /etc/fstab. */
export function fstabMountPoints(text: string): string[] {
  return text.split("\n").map((line) => line.trim().split(/\s+/))
    .filter(([device, point]) => !device.startsWith("#") && /^\/[^/]/.test(point ?? ""))
    .map(([, point]) =>
      point.replace(/\\([0-7]{3})/g, (_, code) => String.fromCharCode(parseInt(code, 8))).replace(/\/+$/, "")
    );
}
