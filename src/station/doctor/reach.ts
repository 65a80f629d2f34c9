// Whether something that the settings name is there at all.
import { delimiter, resolve } from "node:path";
import { AircheckError, messageOf } from "../../base/errors.ts";
import { statIfExists } from "../../files/write_whole.ts";

/** Connects to the server of an HTTP URL and sends nothing. Gives its host, or throws. */
export async function reachServer(url: string): Promise<string> {
  const { host, hostname, port, protocol } = new URL(url);
  const address = {
    hostname: hostname.replace(/^\[|\]$/g, ""),
    port: Number(port || (protocol === "https:" ? 443 : 80)),
  };
  try {
    (await Deno.connect(address)).close();
    return host;
  } catch (cause) {
    throw new AircheckError("failed", `Cannot connect to ${host}: ${messageOf(cause)}`, { cause });
  }
}

/** The file that would run for a program's name from the folder `cwd`. It throws if there is none. */
export async function findProgram(name: string, cwd: string): Promise<string> {
  const isWindows = Deno.build.os === "windows";
  const folders = /[/\\]/.test(name) ? [""] : (Deno.env.get("PATH") ?? "").split(delimiter);
  for (const folder of folders) {
    for (const extension of isWindows ? ["", ".exe", ".com", ".cmd", ".bat"] : [""]) {
      const path = resolve(cwd, folder, name + extension);
      // A folder on the PATH that this user may not enter holds nothing for them.
      const info = await statIfExists(path).catch(() => undefined);
      if (info?.isFile && (isWindows || (info.mode! & 0o111) !== 0)) return path;
    }
  }
  throw new AircheckError("failed", `There is no program ${name} that can be run`);
}
