// Puts the feeds on loopback, each by its own protocol.
import { Buffer } from "node:buffer";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createServer as createHttpServer, type ServerResponse } from "node:http";
import { type AddressInfo, createServer, type Server, type Socket } from "node:net";
import { fileURLToPath } from "node:url";
import { reservePort } from "../support/listening.ts";
import type { ChannelId, Feed, Outlet } from "./feed.ts";

const HOST = "127.0.0.1";
const SEGMENT_MS = 2000;
const LISTED_SEGMENTS = 3;
const TYPES: Partial<Record<ChannelId, string>> = {
  mp3: "audio/mpeg",
  copy: "audio/mpeg",
  aac: "audio/aac",
  opus: "application/ogg",
};

async function listen(server: Server) {
  await once(server.listen(0, HOST), "listening");
  return (server.address() as AddressInfo).port;
}

/** Collects a feed into HLS segments, and answers for them and their playlist. */
function segmenter(feed: Feed) {
  const segments: { bytes: Uint8Array; ms: number; followsBreak: boolean }[] = [];
  let open = { parts: [] as Uint8Array[], fromMs: 0, toMs: 0, followsBreak: false };
  const outlet: Outlet = {
    write(bytes, packet) {
      const { fromMs, toMs } = packet!;
      const isBreak = fromMs - open.toMs > 1;
      if (isBreak || toMs - open.fromMs > SEGMENT_MS) {
        const { parts, followsBreak } = open;
        if (parts.length > 0) {
          segments.push({ bytes: Buffer.concat(parts), ms: open.toMs - open.fromMs, followsBreak });
        }
        open = { parts: [], fromMs, toMs, followsBreak: isBreak && segments.length > 0 };
      }
      open.parts.push(bytes);
      open.toMs = toMs;
    },
    close() {},
  };
  function answer(name: string, response: ServerResponse) {
    if (name.endsWith(".ts")) return response.end(segments[parseInt(name)]?.bytes);
    const first = Math.max(0, segments.length - LISTED_SEGMENTS);
    response.setHeader("Content-Type", "application/vnd.apple.mpegurl").end([
      `#EXTM3U\n#EXT-X-VERSION:3\n#EXT-X-TARGETDURATION:${
        SEGMENT_MS / 1000
      }\n#EXT-X-MEDIA-SEQUENCE:${first}\n`,
      ...segments.slice(first).map(({ ms, followsBreak }, index) =>
        `${followsBreak ? "#EXT-X-DISCONTINUITY\n" : ""}#EXTINF:${ms / 1000},\n${first + index}.ts\n`
      ),
      feed.saysEnded ? "#EXT-X-ENDLIST\n" : "",
    ].join(""));
  }
  return { outlet, answer };
}

/** The servers of all feeds. `nowMs` gives the air time. Until `open` is called, every listener is kept waiting. */
export async function startStudio(feeds: readonly Feed[], nowMs: () => number) {
  const feedOf = (id: string) => feeds.find((feed) => feed.id === id);
  const opened = Promise.withResolvers<void>();
  const sockets = new Set<Socket>();
  const hls = feedOf("hls") && segmenter(feedOf("hls")!);
  /** The mounts whose address leads to a list in XSPF, as Icecast's own link does. */
  const linked = new Set<ChannelId>();

  function attach(feed: Feed, stream: Socket | ServerResponse) {
    const listener = feed.join(
      { write: (bytes) => stream.write(bytes), close: () => stream.destroy() },
      nowMs(),
    );
    stream.on("close", () => feed.listeners.delete(listener));
  }

  const http = createHttpServer(async (request, response) => {
    await opened.promise;
    const [, id, name] = request.url!.split("/");
    const feed = feedOf(id);
    if (!feed || feed.refusals > 0) response.writeHead(404).end();
    else if (feed.id === "hls") hls!.answer(name, response);
    else if (linked.has(feed.id) && name !== "direct") {
      response.setHeader("Content-Type", "application/xspf+xml").end(
        `<?xml version="1.0" encoding="UTF-8"?>\n<playlist xmlns="http://xspf.org/ns/0/" version="1">\n` +
          `<title/><trackList><track><location>${base}/${id}/direct</location></track></trackList></playlist>\n`,
      );
    } else if (!request.socket.destroyed) {
      response.useChunkedEncodingByDefault = false;
      response.writeHead(200, { "Content-Type": TYPES[feed.id]! }).flushHeaders();
      attach(feed, response);
    }
  });
  const card = createServer(async (socket) => {
    await opened.promise;
    if (feedOf("card")!.refusals > 0) socket.destroy();
    else attach(feedOf("card")!, socket.setNoDelay().resume());
  });
  for (const server of [http, card]) {
    server.on("connection", (socket: Socket) => {
      sockets.add(socket);
      // A recorder that is killed resets its connections.
      socket.on("error", () => socket.destroy()).on("close", () => sockets.delete(socket));
    });
  }
  const base = `http://${HOST}:${await listen(http)}`;
  const cardPort = await listen(card);
  const udp = createSocket("udp4");
  await once(udp.bind(0, HOST), "listening");
  const reserved = reservePort();
  const udpPort = reserved.port;

  return {
    linked,
    /** The `source` setting that reaches a feed. */
    sourceOf(id: ChannelId) {
      if (id === "udp") return { url: `udp://${HOST}:${udpPort}` };
      if (id !== "card") return { url: `${base}/${id}/${id === "hls" ? "live.m3u8" : "live"}` };
      const pipe = fileURLToPath(new URL("pipe.ts", import.meta.url));
      return { command: [Deno.execPath(), "run", "--no-config", `--allow-net=${HOST}`, pipe, `${cardPort}`] };
    },
    open() {
      feedOf("hls")?.join(hls!.outlet, nowMs() - LISTED_SEGMENTS * SEGMENT_MS);
      feedOf("udp")?.join({ write: (bytes) => udp.send(bytes, udpPort, HOST), close() {} }, nowMs());
      opened.resolve();
    },
    [Symbol.dispose]() {
      for (const socket of sockets) socket.destroy();
      for (const server of [http, card, udp]) server.close();
      reserved.dispose();
    },
  };
}

export type Studio = Awaited<ReturnType<typeof startStudio>>;
