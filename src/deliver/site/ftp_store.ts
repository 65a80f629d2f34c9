// FTP's STOR. basic-ftp's own starts TLS on the data connection before it sends the command, at which some servers
// hang up, and in Deno it does not wait for the handshake.
import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { pipeline } from "node:stream/promises";
import { clearTimeout, setTimeout } from "node:timers";
import { connect as connectTls, type TLSSocket } from "node:tls";
import { type Client, FTPError } from "basic-ftp";

/** The port on which the server waits. The address that PASV names is not used: behind NAT it is wrong. */
async function passivePort(client: Client): Promise<number> {
  try {
    return Number(/\(\D{3}(\d+)\D\)/.exec((await client.send("EPSV")).message)?.[1]);
  } catch (error) {
    if (!(error instanceof FTPError)) throw error;
    const [, high, low] = /(?:\d+,){4}(\d+),(\d+)/.exec((await client.send("PASV")).message) ?? [];
    return Number(high) * 256 + Number(low);
  }
}

/** Most servers take a data connection only if it resumes the TLS session of the control connection. */
function resumeTls({ ftp }: Client, socket: Socket): TLSSocket {
  const session = ftp.tlsSessionStore ?? (ftp.socket as TLSSocket).getSession();
  // A TLS 1.3 ticket may be good for one use only, so the newest is kept.
  return connectTls({ ...ftp.tlsOptions, socket, session })
    .on("session", (next) => ftp.tlsSessionStore = next);
}

/** Stores a file in passive mode. It resolves once all of it is sent and the server has said that it has it. */
export async function storeFile(
  client: Client,
  path: string,
  open: () => AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  isEncrypted: boolean,
): Promise<void> {
  const { ftp } = client;
  using stack = new DisposableStack();
  const watched = (socket: Socket): Socket => stack.adopt(socket, () => socket.destroy());
  const plain = watched(connect({ port: await passivePort(client), host: ftp.socket.remoteAddress }));
  const stall = setTimeout(() => ftp.closeWithError(new Error("the transfer has stalled")), ftp.timeout);
  stack.defer(() => clearTimeout(stall));
  await once(plain, "connect", { signal: AbortSignal.timeout(ftp.timeout) });
  // When the data connection breaks, the server's answer on the other one says why, so that is waited for.
  const hangUp = (): void => void plain.destroy();
  plain.on("error", hangUp);

  async function* chunks(): AsyncGenerator<Uint8Array> {
    for await (const chunk of open()) {
      yield chunk;
      stall.refresh();
    }
  }
  async function send(): Promise<void> {
    // The control connection is silent for as long as the transfer takes.
    ftp.socket.setTimeout(0);
    const socket = isEncrypted ? watched(resumeTls(client, plain)) : plain;
    if (isEncrypted) await once(socket, "secureConnect");
    // What the server sends must be read, or closing would reset the connection and cut the file short.
    await pipeline(chunks(), socket.resume());
  }
  let sending: Promise<void> | undefined;
  await ftp.handle(`STOR ${path}`, (response, task) => {
    if (response instanceof Error) return task.reject(response);
    if (response.code < 200) (sending ??= send()).catch(hangUp);
    else if (sending) sending.then(() => task.resolve(response), task.reject);
    else task.reject(new Error(`the server answered STOR with ${response.message}`));
  });
}
