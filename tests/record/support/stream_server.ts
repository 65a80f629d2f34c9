// A streaming server on loopback that writes its own bytes, so that it can be as odd as real ones are.
import { concatBytes, utf8 } from "../../../src/audio/bytes.ts";
import { ffmpeg, splitFrames } from "../../support/audio.ts";
import { beepSamples, CYCLE_SECONDS } from "./beeps.ts";

type Send = (data: string | Uint8Array) => Promise<void>;

/** Calls `answer` for each request, and closes the connection when it returns. */
export function rawServer(answer: (path: string, send: Send, head: string) => Promise<void> | void) {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const open = new Set<Deno.Conn>();
  const serve = async (connection: Deno.TcpConn) => {
    using _closing = connection;
    open.add(connection);
    connection.setNoDelay(true);
    const buffer = new Uint8Array(4096);
    const head = new TextDecoder().decode(buffer.subarray(0, await connection.read(buffer) ?? 0));
    await answer(head.split(" ")[1], async (data) => {
      const bytes = typeof data === "string" ? utf8(data) : data;
      for (let done = 0; done < bytes.length;) done += await connection.write(bytes.subarray(done));
    }, head);
  };
  (async () => {
    // A listener that goes away ends an answer with an error, as is usual for a stream.
    for await (const connection of listener) {
      Promise.allSettled([serve(connection)]).then(() => open.delete(connection));
    }
  })();
  return {
    url: `http://127.0.0.1:${listener.addr.port}`,
    [Symbol.dispose]() {
      listener.close();
      for (const connection of open) connection[Symbol.dispose]();
    },
  };
}

/** One cycle of the beeps as MP3 frames of 24 ms. */
export async function beepFrames() {
  const pcm = new Uint8Array(beepSamples(0, (CYCLE_SECONDS + 1) * 48000, 48000).buffer);
  const input = ["-f", "s16le", "-ar", "48000", "-ac", "2", "-i", "-"];
  const { bytes } = await ffmpeg([
    ...input,
    "-reservoir",
    "0",
    "-write_xing",
    "0",
    "-id3v2_version",
    "0",
    "-f",
    "mp3",
    "-",
  ], pcm);
  // Leaving out the first frame takes back the encoder's delay, to a millisecond.
  return splitFrames(bytes).slice(1, 1 + CYCLE_SECONDS * 1000 / 24);
}

/** A live SHOUTcast stream of the beeps, which opens with a burst. Set `state` to make it fail. */
export async function beepStream(burstMs: number) {
  const cycle = await beepFrames();
  const server = rawServer(async (_, send) => {
    if (stream.state === "down") return;
    await send("ICY 200 OK\r\n\r\n");
    for (let next = Math.floor((Date.now() - burstMs) / 24); stream.state !== "down";) {
      const frames = [];
      for (; next < Math.floor(Date.now() / 24); next++) frames.push(cycle[next % cycle.length]);
      if (stream.state === "up") await send(concatBytes(frames));
      await new Promise((resolve) => setTimeout(resolve, 11));
    }
  });
  const stream = {
    url: server.url,
    state: "up",
    [Symbol.dispose]() {
      stream.state = "down";
      server[Symbol.dispose]();
    },
  };
  return stream;
}
