// A web host by FTP or FTPS. It changes whom its thread trusts, so it runs only in the upload's worker.
import { createReadStream } from "node:fs";
import * as tls from "node:tls";
import { Client, FTPError } from "basic-ftp";
import { AircheckError } from "../../base/errors.ts";
import { readCertificates } from "../../files/certificates.ts";
import { storeFile } from "./ftp_store.ts";
import { type Host, HOST_TIMEOUT_MS, hostAddress, type UploadSettings } from "./host.ts";

/** ProFTPD's and vsftpd's answers to a data connection that breaks their TLS rules. */
const DATA_REFUSALS = [425, 522];

/** Whether the server did as it was asked. A refusal is an answer; a passing fault or an unknown command is thrown. */
function agrees(request: Promise<unknown>): Promise<boolean> {
  return request.then(() => true, (error) => {
    if (error instanceof FTPError && error.code >= 520) return false;
    throw error;
  });
}

async function signIn(client: Client, settings: UploadSettings, maxVersion?: "TLSv1.2"): Promise<void> {
  const { implicit, encrypt_data } = settings;
  const { port = implicit ? 990 : 21, folder, ...account } = hostAddress(settings);
  await client.access({
    ...account,
    port,
    secure: /^ftps:/i.test(settings.url) && (implicit ? "implicit" : true),
    // Deno resumes a session only for the port that it was made for, so data connections name this one too.
    secureOptions: { port, ...maxVersion && { maxVersion } },
  });
  if (client.ftp.hasTLS && !encrypt_data) await client.send("PROT C");
  if (folder !== "" && !await agrees(client.cd(folder))) await client.ensureDir(folder);
}

/** Signs in. `onProgress` is called while a file is moving. */
export async function openFtpHost(settings: UploadSettings, onProgress: () => void): Promise<Host> {
  // Deno resumes no session on a connection that has a `ca` option.
  if (settings.ca) tls.setDefaultCACertificates([await readCertificates(settings.ca)]);
  using stack = new DisposableStack();
  const client = stack.adopt(new Client(HOST_TIMEOUT_MS), (client) => client.close());
  // A TLS 1.2 session serves for every file. With TLS 1.3, ProFTPD gives two tickets and Deno uses each once.
  await signIn(client, settings, "TLSv1.2").catch((error) => {
    if (error instanceof FTPError || !/^ftps:/i.test(settings.url)) throw error;
    return signIn(client, settings);
  });
  let hasStored = false;
  const { hasTLS } = client.ftp;

  async function store(path: string, content: string | Uint8Array): Promise<void> {
    async function* chunks(): AsyncGenerator<Uint8Array> {
      for await (const chunk of typeof content === "string" ? createReadStream(content) : [content]) {
        yield chunk;
        onProgress();
      }
    }
    try {
      await storeFile(client, path, chunks, hasTLS && settings.encrypt_data);
      hasStored = true;
    } catch (error) {
      const isRefused = error instanceof FTPError && DATA_REFUSALS.includes(error.code);
      if (!hasTLS || !isRefused) throw error;
      if (hasStored) {
        // Signing in again brings new tickets.
        hasStored = false;
        await signIn(client, settings);
        return await store(path, content);
      }
      const advice = settings.encrypt_data ? "Use sftp:// if the host has it" : "Remove encrypt_data = false";
      throw new AircheckError("failed", `${error.message.replace(/\.$/, "")}. ${advice}`, { cause: error });
    }
  }

  stack.move();
  return {
    store,
    has: (path) => agrees(client.size(path)),
    makeFolder: (path) => agrees(client.send(`MKD ${path}`)),
    removeFolder: (path) => agrees(client.removeEmptyDir(path)),
    rename: (from, to) => agrees(client.rename(from, to)),
    remove: (path) => client.remove(path),
    [Symbol.dispose]: () => client.close(),
  };
}
