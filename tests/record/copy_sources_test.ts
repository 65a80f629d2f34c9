// The ways in which a URL leads to frames, for a channel that copies.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { testWith } from "../support/tools.ts";
import { streamFrames } from "./support/copy_rig.ts";
import { hear, OK } from "./support/listener.ts";
import { rawServer } from "./support/stream_server.ts";

testWith(["ffmpeg"], "a copy follows playlists and HLS, and names why a source ended", async () => {
  const frames = (await streamFrames(2)).slice(0, 60);
  let listed = 0;
  using server = rawServer(async (path, send) => {
    if (path === "/air.m3u") return send(`${OK}/air\n`);
    if (path === "/air.pls") return send(`${OK}[playlist]\nFile1=/icy\n`);
    if (path === "/page") return send(`${OK}<title>Off the air</title>`);
    if (path === "/empty") return send(OK);
    if (path === "/air.m3u8") {
      const entries = Array.from({ length: listed++ }, (_, at) => `#EXTINF:0.52,\n/part/${at}\n`).join("");
      return send(`${OK}#EXTM3U\n#EXT-X-TARGETDURATION:1\n${entries}${listed > 3 ? "#EXT-X-ENDLIST\n" : ""}`);
    }
    const part = Number(/^\/part\/(\d)/.exec(path)?.[1]);
    await send(path === "/icy" ? "ICY 200 OK\r\n\r\n" : OK);
    await send(Buffer.concat(part >= 0 ? frames.slice(20 * part, 20 * part + 20) : frames));
  });
  const copy = (path: string) => hear(server.url + path, { isCopy: true });
  for (const path of ["/air.m3u", "/air.pls", "/air.m3u8", "/air", "/icy"]) {
    const heard = await copy(path);
    assert.match(heard.end, path === "/air.m3u8" ? /playlist has ended/ : /^$/, path);
    assert.ok(Buffer.concat(heard.frames).equals(Buffer.concat(frames)), `${path}: ${heard.frames.length}`);
  }
  assert.match((await copy("/page")).end, /web page.*Off the air/);
  assert.match((await copy("/empty")).end, /sends nothing/);
});
