// Servers that the tests start for themselves. They are unpacked and never installed: installing one starts it on
// every address of the machine, and vsftpd and ProFTPD cannot be installed together.
import { existsSync, globSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { runOk, scratch } from "./tools.ts";

/** Each program with its Debian packages. */
export const DEBIAN_SERVERS = {
  vsftpd: ["vsftpd"],
  proftpd: ["proftpd-core", "proftpd-mod-crypto"],
  sshd: ["openssh-server"],
};

type Name = keyof typeof DEBIAN_SERVERS;

/** The folder that stands for `/` in a server's packages. */
export const rootOf = (name: Name) => join(homedir(), ".cache", "aircheck-test-servers", name);

/** Whether a server has been unpacked. */
export const hasServer = (name: Name) => existsSync(join(rootOf(name), "usr/sbin", name));

/** The environment in which a server finds the libraries that were unpacked with it. */
export function librariesIn(root: string) {
  return { LD_LIBRARY_PATH: globSync(`${root}/{usr/,}lib/*-linux-*`).join(":") };
}

/** Unpacks a server, with whatever it needs that this machine lacks. */
export async function unpackServer(name: Name) {
  using dir = scratch();
  const plan = await runOk("apt-get", ["-s", "install", "--no-install-recommends", ...DEBIAN_SERVERS[name]]);
  const libraries = plan.stdout.matchAll(/^Inst (lib\S+)/gm).map(([, library]) => library);
  await runOk("apt-get", ["-qq", "download", ...DEBIAN_SERVERS[name], ...libraries], { cwd: dir.path });
  await Deno.mkdir(rootOf(name), { recursive: true });
  for (const file of globSync(dir.at("*.deb"))) await runOk("dpkg", ["-x", file, rootOf(name)]);
}
