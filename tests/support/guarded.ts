import { Buffer } from "node:buffer";
import { request } from "node:http";
import { adminOf, listenerOf } from "./admin.ts";
import { serverIn } from "./server.ts";
import { SimulatedClock } from "./simulated_clock.ts";
import { scratch } from "./tools.ts";

/** The token that a `guardedServer` takes from peers. */
export const PEER_TOKEN = "0123456789abcdef";

/** A clip that a `guardedServer` has. */
export const CLIP = "/ch1/2015-01-01T12:00:00?duration=5";

/**
 * A server on a simulated clock with an admin, a listener, and a minute of audio from 2015-01-01T12:00:00 in ch1 and
 * hush2. `keys` are more lines of `[server]`.
 */
export async function guardedServer(keys = 'access = "users"') {
  const stack = new AsyncDisposableStack();
  const dir = stack.use(scratch());
  await Deno.mkdir(dir.at("rec"));
  // An MPEG-1 Layer III frame of silence: 32 kbit/s, 48 kHz, mono.
  const frame = Buffer.concat([Buffer.from([0xff, 0xfb, 0x14, 0xc0])], 96);
  await Deno.writeFile(dir.at("rec/20150101120000.mp3"), Buffer.concat(Array(2500).fill(frame)));
  const clock = new SimulatedClock("2015-01-02T09:00:00Z");
  const toml = `timezone = "UTC"\n[server]\npeer_tokens = ["${PEER_TOKEN}"]\n${keys}\n` +
    '[channels.ch1]\ntitle = "Hush one"\nfolders = ["rec"]\n[channels.hush2]\nfolders = ["rec"]\n';
  const server = stack.use(await serverIn(dir.path, toml, clock));

  /** A request that may carry any header, as `fetch` may not. The answer is read whole. */
  const ask = (path: string, headers = {}, method = "GET", json?: unknown) =>
    new Promise((resolve, reject) => {
      const body = json === undefined ? "" : JSON.stringify(json);
      const all = { ...headers, ...body && { "Content-Length": Buffer.byteLength(body) } };
      request(server.url, { path, method, headers: all, agent: false }, async (response) => {
        const text = Buffer.concat(await Array.fromAsync(response)).toString();
        resolve({
          status: response.statusCode,
          headers: response.headers,
          text,
          json: () => JSON.parse(text),
        });
      }).on("error", reject).end(body);
    });
  return {
    dir,
    clock,
    server,
    ask,
    status: async (...call: Parameters<typeof ask>) => (await ask(...call)).status,
    admin: adminOf(server).headers,
    listener: listenerOf(server).headers,
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

/** The header of basic authentication. */
export function basic(name: string, password = "correct horse") {
  return { Authorization: `Basic ${Buffer.from(`${name}:${password}`).toString("base64")}` };
}
