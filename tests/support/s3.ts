import { Buffer } from "node:buffer";
import { createRequire } from "node:module";
import S3rver from "s3rver";
import { oneAtATime } from "../../src/async/one_at_a_time.ts";

// s3rver makes its page tokens with single DES, which Deno lacks. Triple DES with one key is the same cipher.
const crypto = createRequire(import.meta.url)("node:crypto");
for (const name of ["createCipheriv", "createDecipheriv"]) {
  const create = crypto[name];
  crypto[name] = (cipher: string, key: Buffer, ...rest: unknown[]) =>
    cipher === "des"
      ? create("des-ede3-cbc", Buffer.concat([key, key, key]), ...rest)
      : create(cipher, key, ...rest);
}

/** Decides a request's fate: an answer of its own, or nothing to let it through. */
type Meddler = (
  request: Request,
  forward: () => Promise<Response>,
) => Response | undefined | Promise<Response | undefined>;

/** s3rver on loopback with the bucket `logs`, behind a proxy that notes each request and can meddle with it. */
export async function startS3(directory: string) {
  const server = new S3rver({
    address: "127.0.0.1",
    port: 0,
    silent: true,
    directory,
    vhostBuckets: false,
    configureBuckets: [{ name: "logs", configs: [] }],
  });
  const { port } = await server.run();
  // An idle connection that it closes just as the proxy uses it again would fail that request.
  server.httpServer.keepAliveTimeout = 0;
  const s3 = { requests: [] as string[], meddle: undefined as Meddler | undefined };
  // s3rver writes an object as several files, and answers 500 to a request that sees only some. S3 never does.
  const inTurn = oneAtATime();
  const closing = new AbortController();
  const proxy = Deno.serve(
    { hostname: "127.0.0.1", port: 0, signal: closing.signal, onListen() {} },
    async (request) => {
      const { method, headers } = request;
      const { pathname, search } = new URL(request.url);
      s3.requests.push(`${method} ${pathname}${search} ${headers.get("Range") ?? ""}`.trim());
      const body = request.body && await request.bytes();
      const forward = () =>
        inTurn(() => fetch(`http://127.0.0.1:${port}${pathname}${search}`, { method, headers, body }));
      return await s3.meddle?.(request, forward) ?? await forward();
    },
  );
  const endpoint = `http://127.0.0.1:${proxy.addr.port}`;
  return Object.assign(s3, {
    endpoint,
    /** The `[s3]` table that reaches it. It goes last in a settings file. */
    toml: `\n[s3]\nendpoint = "${endpoint}"\naccess_key_id = "S3RVER"\nsecret_access_key = "S3RVER"\n`,
    async [Symbol.asyncDispose]() {
      closing.abort();
      // A request whose client has gone may still be writing into `directory`.
      await inTurn(() => {});
      server.httpServer.closeAllConnections();
      await server.close();
    },
  });
}
