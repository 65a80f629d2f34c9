import { randomInt } from "node:crypto";
import { until } from "./tools.ts";

/** These lie below the ports that a system gives out for port 0 and for outgoing connections. */
const FIRST_PORT = 21_000;
const PORT_PAIRS = 5000;

/**
 * A free port that nothing will take before the server does. Test files that run at once keep off each other's by
 * listening on the port above it, until this is disposed of.
 */
export function reservePort() {
  // A port that a server has just left may still be called by that server's test.
  for (let port = FIRST_PORT + 2 * randomInt(PORT_PAIRS);; port += 2) {
    using stack = new DisposableStack();
    try {
      stack.use(Deno.listen({ hostname: "127.0.0.1", port: port + 1 }));
      Deno.listen({ hostname: "127.0.0.1", port }).close();
      return Object.assign(stack.move(), { port });
    } catch (error) {
      if (!(error instanceof Deno.errors.AddrInUse)) throw error;
    }
  }
}

/** Starts an outside server on a free port of 127.0.0.1, and waits until it takes connections. */
export async function listening(
  prepare: (port: number) => Promise<[string, Deno.CommandOptions]> | [string, Deno.CommandOptions],
) {
  using reserved = reservePort();
  const { port } = reserved;
  const [program, options] = await prepare(port);
  const child = new Deno.Command(program, { ...options, stdin: "null", stdout: "piped", stderr: "piped" })
    .spawn();
  let last: string | undefined;
  const ended = child.output().then(({ stdout, stderr }) => {
    last = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes)).join("");
  });
  await until(`${program} to listen`, () => {
    if (last !== undefined) throw new Error(`${program} has exited: ${last}`);
    return Deno.connect({ hostname: "127.0.0.1", port }).then((each) => (each.close(), true), () => false);
  });
  return {
    port,
    address: `127.0.0.1:${port}`,
    async [Symbol.asyncDispose]() {
      if (last === undefined) child.kill();
      await ended;
    },
  };
}
