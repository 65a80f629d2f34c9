// A real Icecast on loopback, and a studio that sends to it.
import { concatBytes, utf8 } from "../../../src/audio/bytes.ts";
import { reservePort } from "../../support/listening.ts";
import { until } from "../../support/tools.ts";

/** Splits raw AAC into its frames. */
export function adtsFrames(bytes: Uint8Array) {
  const frames = [];
  for (let at = 0; at < bytes.length;) {
    frames.push(
      bytes.subarray(at, at += (bytes[at + 3] & 3) << 11 | bytes[at + 4] << 3 | bytes[at + 5] >> 5),
    );
  }
  return frames;
}

/**
 * Runs Icecast until it is ready. Version 2.4 crashes if it counts a fallback file or a connection before the thread
 * for its statistics has set them up, and is then run again.
 */
async function launch(settingsPath: string, port: number) {
  const hasCounters = () =>
    fetch(`http://127.0.0.1:${port}/admin/stats`, {
      headers: { Authorization: `Basic ${btoa("admin:studio")}` },
    })
      .then((response) => response.text()).then(
        (text) => text.includes("<listener_connections>"),
        () => false,
      );
  for (let crashes = 0;; crashes++) {
    const child = new Deno.Command("icecast2", { args: ["-c", settingsPath], stdout: "null", stderr: "null" })
      .spawn();
    let end: Deno.CommandStatus | undefined;
    child.status.then((status) => end = status);
    await until("Icecast to be ready", async () => end ?? await hasCounters());
    if (!end) return child;
    if (end.signal !== "SIGSEGV" || crashes === 5) {
      throw new Error(`Icecast ended with ${end.signal ?? end.code}`);
    }
  }
}

/** Starts Icecast with these `<mount>` elements. `folder` is its web root, for intros and fallback files. */
export async function startIcecast(folder: string, mounts: string) {
  using reserved = reservePort();
  const { port } = reserved;
  await Deno.chmod(folder, 0o755);
  // It refuses to run as root.
  const owner = Deno.uid() === 0
    ? "<changeowner><user>nobody</user><group>nogroup</group></changeowner>"
    : "";
  await Deno.writeTextFile(
    `${folder}/icecast.xml`,
    `<icecast><hostname>127.0.0.1</hostname><limits><sources>64</sources><source-timeout>90</source-timeout></limits>
    <authentication><source-password>studio</source-password>
    <admin-user>admin</admin-user><admin-password>studio</admin-password></authentication>
    <listen-socket><port>${port}</port><bind-address>127.0.0.1</bind-address></listen-socket>
    <paths><webroot>${folder}</webroot><adminroot>/usr/share/icecast2/admin</adminroot></paths>
    <logging><errorlog>-</errorlog><accesslog>-</accesslog></logging>
    <security>${owner}</security>${mounts}</icecast>`,
  );
  const child = await launch(`${folder}/icecast.xml`, port);
  const connect = () => Deno.connect({ hostname: "127.0.0.1", port });
  return {
    url: `http://127.0.0.1:${port}`,
    /** Waits until these mounts take listeners and have links, which is some time after `send`. */
    async carries(...mounts: string[]) {
      for (const mount of mounts) {
        const link = async () => await (await fetch(`http://127.0.0.1:${port}${mount}.xspf`)).text();
        await until(`Icecast to carry ${mount}`, async () => (await link()).includes(`${mount}</location>`));
      }
    },
    /** Sends a cycle of frames by the clock, until it is disposed of. While `isMute`, its socket stays open. */
    async send(mount: string, type: string, cycle: Uint8Array[], frameMs: number) {
      const connection = await connect();
      connection.setNoDelay(true);
      const output = connection.writable.getWriter();
      const head = `PUT ${mount} HTTP/1.0\r\nAuthorization: Basic ${btoa("source:studio")}`;
      await output.write(utf8(`${head}\r\nContent-Type: ${type}\r\n\r\n`));
      await connection.read(new Uint8Array(1024));
      let next = Math.floor(Date.now() / frameMs);
      const timer = setInterval(() => {
        const frames = [];
        for (; next < Math.floor(Date.now() / frameMs); next++) frames.push(cycle[next % cycle.length]);
        if (!source.isMute) Promise.allSettled([output.write(concatBytes(frames))]);
      }, 11);
      const source = {
        isMute: false,
        [Symbol.dispose]() {
          clearInterval(timer);
          connection[Symbol.dispose]();
        },
      };
      return source;
    },
    async [Symbol.asyncDispose]() {
      child.kill("SIGKILL");
      await child.status;
    },
  };
}
