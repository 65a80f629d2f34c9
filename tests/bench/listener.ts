const BYTES_PER_MS = 128 / 8;
const START_MS = 500;
const buffer = new Uint8Array(65536);

/**
 * Plays a 128 kbit/s stream until `signal`, as a player that starts half a second after the first byte. Returns the
 * least audio it ever had in hand, in milliseconds: below zero, it starved.
 */
export async function listen(address: string, signal: AbortSignal) {
  const url = new URL(address);
  using socket = await Deno.connect({ hostname: url.hostname, port: Number(url.port) });
  await socket.write(new TextEncoder().encode(`GET ${url.pathname} HTTP/1.1\r\nHost: ${url.host}\r\n\r\n`));
  const head = new Uint8Array(12);
  await socket.read(head);
  const startMs = performance.now() + START_MS;
  let [bytes, leastMs] = [0, Infinity];
  const inHandMs = () => bytes / BYTES_PER_MS - (performance.now() - startMs);
  if (new TextDecoder().decode(head) !== "HTTP/1.1 200") leastMs = -Infinity;
  while (!signal.aborted) {
    const count = await socket.read(buffer);
    if (count === null) break;
    if (performance.now() > startMs) leastMs = Math.min(leastMs, inHandMs());
    bytes += count;
  }
  return signal.aborted ? leastMs : -Infinity;
}
