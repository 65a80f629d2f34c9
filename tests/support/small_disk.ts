import { run, runOk, scratch } from "./tools.ts";

function canMount() {
  if (Deno.build.os !== "linux" || Deno.uid() !== 0) return false;
  using dir = scratch();
  const succeeds = (program: string, ...args: string[]) =>
    new Deno.Command(program, { args }).outputSync().success;
  return succeeds("mount", "-t", "tmpfs", "tmpfs", dir.path) && succeeds("umount", dir.path);
}

/** For `testWith`. */
export const SMALL_DISK = { "the right to mount a tmpfs": canMount() };

/** A disk that can be unplugged: the folder `content`, bound at `path`. It starts plugged in. */
export async function pluggableDisk(content: string, path: string) {
  for (const folder of [content, path]) await Deno.mkdir(folder, { recursive: true });
  const plug = () => runOk("mount", ["--bind", content, path]);
  await plug();
  return {
    plug,
    unplug: () => runOk("umount", ["-l", path]),
    [Symbol.asyncDispose]: async () => void await run("umount", ["-l", path]),
  };
}

/** A tmpfs at `path`. Dispose of it with `await using`. */
export async function smallDisk(path: string, kilobytes: number) {
  await Deno.mkdir(path, { recursive: true });
  await runOk("mount", ["-t", "tmpfs", "-o", `size=${kilobytes}k`, "tmpfs", path]);
  const ballast = `${path}/.ballast`;
  return {
    path,
    /** Takes up all the room that is left. */
    async fill() {
      await Deno.writeFile(ballast, new Uint8Array(kilobytes * 1024)).catch((error) => {
        if (!/No space left/.test(error.message)) throw error;
      });
    },
    free: () => Deno.remove(ballast),
    makeReadOnly: () => runOk("mount", ["-o", "remount,ro", path]),
    [Symbol.asyncDispose]: async () => void await runOk("umount", ["-l", path]),
  };
}
