import assert from "node:assert/strict";
import { concatBytes, utf8 } from "../../src/audio/bytes.ts";
import { readCertificates } from "../../src/files/certificates.ts";
import { certificateIn } from "../deliver/hosts.ts";
import { serverIn } from "../support/server.ts";
import { scratch, testWith, until } from "../support/tools.ts";
import { encoded } from "./support/listener.ts";

testWith(
  ["ffmpeg", "openssl"],
  "a stream behind a private authority is recorded where ca names it",
  async () => {
    using dir = scratch();
    await certificateIn(dir.path);
    const [cert, key] = ["host.pem", "key.pem"].map((name) => Deno.readTextFileSync(dir.at(name)));
    const audio = await encoded();
    const asked = new Set<string>();
    let sequence = 0;
    await using studio = Deno.serve(
      { hostname: "127.0.0.1", port: 0, cert, key, onListen() {} },
      ({ url }) => {
        const { pathname } = new URL(url);
        asked.add(pathname.replace(/\d+\./, "N."));
        if (pathname !== "/live.m3u8") return new Response(audio);
        const head = `#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXT-X-MEDIA-SEQUENCE:${++sequence}\n`;
        return new Response(`${head}#EXTINF:2,\n${sequence}.mp3\n`);
      },
    );
    // As Notepad might save it, with a byte order mark and CRLF.
    await Deno.writeFile(
      dir.at("ca.pem"),
      concatBytes([utf8("\uFEFF"), utf8(cert.replaceAll("\n", "\r\n"))]),
    );
    const channel = (id: string, name: string, more = "") =>
      `[channels.${id}]\nfolders = ["${id}"]\nsource = { url = "https://127.0.0.1:${studio.addr.port}/${name}"${more} }\n`;
    await using server = await serverIn(
      dir.path,
      channel("mp3", "air.mp3", ', ca = "ca.pem"') + channel("hls", "live.m3u8", ', ca = "ca.pem"') +
        channel("other", "other.mp3"),
    );
    const { alarms, recording } = server.services;
    await until("audio", () => recording.status().find(({ id }) => id === "mp3").framesWritten > 0);
    await until("a segment", () => asked.has("/N.mp3"));
    const { message } = await until(
      "the alarm",
      () => alarms.standing().find(({ subject }) => subject === "other"),
    );
    assert.match(message, /name that in source\.ca/);
    assert.equal(asked.has("/other.mp3"), false);
    await assert.rejects(readCertificates(dir.at("key.pem")), /holds no certificate/);
  },
);
