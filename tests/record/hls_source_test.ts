import assert from "node:assert/strict";
import { concatBytes, utf8 } from "../../src/audio/bytes.ts";
import { ffmpeg, signal } from "../support/audio.ts";
import { scratch, testWith } from "../support/tools.ts";
import { hear, OK, rmsOf } from "./support/listener.ts";
import { rawServer } from "./support/stream_server.ts";

/** Six segments of a second, as ffmpeg writes them. Each request for the playlist takes the next of `lists`. */
async function hlsServer(options: (at: (name: string) => string) => string[] = () => [], breakAt = -1) {
  const dir = scratch();
  await Deno.writeTextFile(dir.at("key"), "0123456789abcdef");
  await Deno.writeTextFile(dir.at("key_info"), `key\n${dir.at("key")}\n`);
  const hls = ["-hls_time", "1", "-hls_list_size", "0", ...options((name) => dir.at(name))];
  await ffmpeg([...signal(6), ...hls, dir.at("a.m3u8")]);
  const [head, ...entries] = (await Deno.readTextFile(dir.at("a.m3u8"))).replace("#EXT-X-ENDLIST\n", "")
    .split(/(?=#EXTINF)/);
  if (breakAt >= 0) entries[breakAt] = `#EXT-X-DISCONTINUITY\n${entries[breakAt]}`;
  const raw = rawServer(async (path, send, request) => {
    if (path === "/master.m3u8") {
      const variants = ["900000,RESOLUTION=9x9\nvideo.m3u8", "32000\nlow.m3u8", `99000,CODECS="a,b"\na.m3u8`];
      return send(
        `${OK}#EXTM3U\n${variants.map((each) => `#EXT-X-STREAM-INF:BANDWIDTH=${each}\n`).join("")}`,
      );
    }
    if (path === "/a.m3u8") {
      const [from, to, end] = server.lists.shift() ?? [];
      if (from === undefined) return send("HTTP/1.0 410 Enough\r\n\r\n");
      const top = head.replace("SEQUENCE:0", `SEQUENCE:${from}`);
      return send(OK + top + entries.slice(from, to).join("") + (end ? "#EXT-X-ENDLIST\n" : ""));
    }
    server.fetched.push(path);
    const bytes = await Deno.readFile(dir.at(path));
    const [, first, last] = /^range: bytes=(\d+)-(\d+)/im.exec(request) ?? [];
    const partial = utf8("HTTP/1.0 206 Partial Content\r\n\r\n");
    await send(concatBytes(first ? [partial, bytes.subarray(+first, +last + 1)] : [utf8(OK), bytes]));
  });
  const before = {};
  const server = {
    lists: [] as [number, number, "end"?][],
    fetched: [] as string[],
    /** One connection. Its first request only finds out what the URL is. */
    async connect(...lists: [number, number, "end"?][]) {
      server.lists = [lists[0], ...lists];
      const { samples, end } = await hear(`${raw.url}/master.m3u8`, { before });
      return { samples, end, seconds: Math.round(samples.length / 9600) / 10 };
    },
    [Symbol.dispose]() {
      raw[Symbol.dispose]();
      dir[Symbol.dispose]();
    },
  };
  return server;
}

const KINDS = {
  "MPEG-TS": () => [],
  "fragmented MP4": () => ["-hls_segment_type", "fmp4"],
  "byte ranges": () => ["-hls_flags", "single_file"],
  "AES-128": (at) => ["-hls_key_info_file", at("key_info")],
};

for (const [name, options] of Object.entries(KINDS)) {
  testWith(
    ["ffmpeg"],
    `live HLS in ${name} is followed from its master playlist, each segment once`,
    async () => {
      using server = await hlsServer(options);
      const { samples, seconds, end } = await server.connect([0, 2], [0, 3], [0, 3], [0, 5], [0, 6, "end"]);
      assert.equal(seconds, 6, end);
      assert.match(end, /playlist has ended/);
      assert.ok(Math.abs(rmsOf(samples) - 0.21) < 0.02);
    },
  );
}

testWith(
  ["ffmpeg"],
  "the last playlist of a dead encoder gives no audio, with or without ENDLIST",
  async () => {
    using server = await hlsServer();
    assert.equal((await server.connect([0, 3], [0, 3], [0, 3])).seconds, 0);
    assert.match((await server.connect([0, 3, "end"])).end, /playlist has ended/);
    assert.deepEqual(server.fetched, []);

    assert.equal((await server.connect([0, 1], [0, 2], [0, 3], [0, 3])).seconds, 3);
    assert.equal((await server.connect([0, 3], [0, 3], [0, 3])).seconds, 0);
    assert.equal((await server.connect([0, 3, "end"])).seconds, 0);
    assert.equal((await server.connect([1, 4], [2, 5], [3, 6])).seconds, 3, "a reconnect fills the outage");
  },
);

testWith(["ffmpeg"], "segments from before a long wait are not taken for the recent past", async () => {
  using server = await hlsServer();
  assert.equal((await server.connect(...Array(9).fill([0, 3]), [1, 4], [2, 5], [3, 6])).seconds, 2);
});

testWith(
  ["ffmpeg"],
  "an encoder that wakes just after our first look gives only its new segments",
  async () => {
    using server = await hlsServer(undefined, 4);
    assert.equal((await server.connect([0, 3], [1, 4], [2, 5], [3, 6])).seconds, 2);
  },
);

testWith(
  ["ffmpeg"],
  "an older playlist from a cache repeats nothing, and skipped segments end the run",
  async () => {
    using server = await hlsServer();
    const { seconds, end } = await server.connect([0, 1], [0, 2], [0, 3], [0, 2], [0, 3], [1, 4], [5, 6]);
    assert.equal(seconds, 4);
    assert.match(end, /skips segments/);
  },
);

Deno.test("a DASH manifest that is complete, or that no longer changes, is not played", async () => {
  let count = 0;
  using server = rawServer((path, send) =>
    send(
      ++count > 9
        ? "HTTP/1.0 410 Enough\r\n\r\n"
        : `${OK}<?xml version="1.0"?><MPD type="${path.slice(1)}"><S t="0" d="9" r="2"/></MPD>`,
    )
  );
  assert.match((await hear(`${server.url}/static`)).end, /playlist has ended/);
  assert.match((await hear(`${server.url}/dynamic`)).end, /answers 410/);
});
