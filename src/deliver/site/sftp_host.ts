// A web host by SFTP.
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { posix } from "node:path";
import { promisify } from "node:util";
// @ts-types="@types/ssh2"
import { Client, type ServerHostKeyAlgorithm } from "ssh2";
import { AircheckError, messageOf } from "../../base/errors.ts";
import { foldersOf, type Host, HOST_TIMEOUT_MS, hostAddress, type UploadSettings } from "./host.ts";

/** A host has a key of each of several kinds, and shows one on a connection. */
const KEY_KINDS: ServerHostKeyAlgorithm[][] = [
  ["ssh-ed25519"],
  ["ecdsa-sha2-nistp256", "ecdsa-sha2-nistp384", "ecdsa-sha2-nistp521"],
  ["rsa-sha2-512", "rsa-sha2-256", "ssh-rsa"],
];

/** As `ssh-keygen -l` prints it. */
function fingerprintOf(key: Uint8Array): string {
  return `SHA256:${createHash("sha256").update(key).digest("base64").replace(/=$/, "")}`;
}

function pinnedFingerprint(text: string): string {
  return /SHA256:[\w+/]{43}/.exec(text)?.[0] ??
    fingerprintOf(Buffer.from(/AAAA\S+/.exec(text)![0], "base64"));
}

/** Signs in. Nothing about the account is sent until the host has shown a pinned key. */
async function signIn(settings: UploadSettings): Promise<Client> {
  const { host, port, user, password } = hostAddress(settings);
  const privateKey = settings.key && await Deno.readTextFile(settings.key);
  const pinned = (settings.host_key ?? []).map(pinnedFingerprint);
  const shown: string[] = [];
  for (const serverHostKey of KEY_KINDS) {
    const client = new Client();
    // Once signed in, a broken connection also fails whatever was asked of it, and is reported there.
    client.on("error", () => {});
    // Hosts that leave passwords to PAM take one only as the answer to a prompt.
    client.on("keyboard-interactive", (_name, _help, _language, prompts, answer) => {
      answer(prompts.map(() => password ?? ""));
    });
    let isTrusted = false;
    try {
      client.connect({
        host,
        port,
        username: user,
        password,
        tryKeyboard: password !== undefined,
        privateKey: privateKey?.trim().replaceAll("\r\n", "\n"),
        passphrase: settings.passphrase,
        readyTimeout: HOST_TIMEOUT_MS,
        algorithms: { serverHostKey },
        hostVerifier(key: Buffer): boolean {
          shown.push(fingerprintOf(key));
          return isTrusted = pinned.includes(shown.at(-1)!);
        },
      });
      await once(client, "ready");
      return client;
    } catch (error) {
      client.destroy();
      if (/authentication methods failed/.test(messageOf(error))) {
        throw new AircheckError("failed", `the host does not take this key or password for ${user}`);
      }
      if (isTrusted || !/verification failed|no matching host key/.test(messageOf(error))) throw error;
    }
  }
  const fault = pinned.length > 0 ? "the host's key is not the one in host_key" : "host_key is not set";
  throw new AircheckError(
    "failed",
    `${fault}. The host shows ${shown.join(" and ") || "no usable key"}. ` +
      "If its administrator confirms one, put that in dist.upload.host_key",
  );
}

/** Whether the server did as it was asked. Its refusals have a status code; a broken connection is thrown. */
function agrees(request: Promise<unknown>): Promise<boolean> {
  return request.then(() => true, (error) => {
    if (typeof error.code === "number") return false;
    throw error;
  });
}

/** Signs in. `onProgress` is called while a file is moving. */
export async function openSftpHost(settings: UploadSettings, onProgress: () => void): Promise<Host> {
  using stack = new DisposableStack();
  const client = stack.adopt(await signIn(settings), (client) => client.end());
  const sftp = await promisify(client.sftp).call(client);
  const { folder } = hostAddress(settings);
  const at = (path: string): string => posix.join(folder, path);
  const ask = (action: string, request: (done: (error?: Error | null) => void) => void): Promise<void> =>
    new Promise((resolve, reject) =>
      request((error) =>
        error ? reject(Object.assign(error, { message: `cannot ${action}: ${error.message}` })) : resolve()
      )
    );
  const makeFolder = (path: string): Promise<boolean> =>
    agrees(ask(`make ${path}`, (done) => sftp.mkdir(path, done)));
  for (const path of foldersOf(`${folder}/`)) await makeFolder(path);

  stack.move();
  return {
    has: (path) => agrees(ask(`find ${path}`, (done) => sftp.stat(at(path), done))),
    makeFolder: (path) => makeFolder(at(path)),
    removeFolder: (path) => agrees(ask(`remove ${path}`, (done) => sftp.rmdir(at(path), done))),
    store: (path, content) =>
      ask(
        `write ${at(path)}`,
        (done) =>
          typeof content === "string"
            ? sftp.fastPut(content, at(path), { step: onProgress }, done)
            : sftp.writeFile(at(path), Buffer.from(content), { mode: 0o644 }, done),
      ),
    rename: (from, to) =>
      agrees(ask(`rename ${from}`, (done) => {
        try {
          // SFTP's own rename does not replace a file. This one throws at once where the server lacks it.
          sftp.ext_openssh_rename(at(from), at(to), done);
        } catch {
          sftp.rename(at(from), at(to), done);
        }
      })),
    remove: (path) => ask(`remove ${at(path)}`, (done) => sftp.unlink(at(path), done)),
    [Symbol.dispose]: () => void client.end(),
  };
}
