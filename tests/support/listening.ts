import { until } from "./tools.ts";

/** Starts an outside server on a free port of 127.0.0.1, and waits until it takes connections. */
export async function listening(
  prepare: (port: number) => Promise<[string, Deno.CommandOptions]> | [string, Deno.CommandOptions],
) {
  const probe = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = probe.addr;
  const [program, options] = await Promise.try(prepare, port).finally(() => probe.close());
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
