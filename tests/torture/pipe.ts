// The program behind the `card` channel: it copies one loopback connection to its stdout.
const connection = await Deno.connect({ hostname: "127.0.0.1", port: Number(Deno.args[0]) });
await connection.readable.pipeTo(Deno.stdout.writable);
