import assert from "node:assert/strict";
import { concatBytes, utf8 } from "../../src/audio/bytes.ts";
import { decodeWithMpg123, worstDifference } from "../support/audio.ts";
import { scratch, testWith } from "../support/tools.ts";
import { encoded, hear, OK, rmsOf } from "./support/listener.ts";
import { rawServer } from "./support/stream_server.ts";

let known: Promise<{ mp3: Uint8Array; samples: Int16Array }> | undefined;

/** Two seconds of MP3, and what mpg123 makes of them. */
function reference() {
  return known ??= encoded().then(async (mp3) => {
    using dir = scratch();
    await Deno.writeFile(dir.at("a.mp3"), mp3);
    return { mp3, samples: await decodeWithMpg123(dir.at("a.mp3"), ["--no-gapless"]) };
  });
}

async function assertWhole(url: string) {
  const heard = await hear(url);
  assert.ok(worstDifference(heard.samples, (await reference()).samples) <= 1, `${url}: ${heard.end}`);
  return heard;
}

testWith(
  ["ffmpeg", "mpg123"],
  "a SHOUTcast stream plays with its titles taken out, whatever their character set",
  async () => {
    const { mp3 } = await reference();
    const titles = [
      utf8("It's 朝"),
      Uint8Array.of(0x83, 0x6a, 0x83, 0x85, 0x81, 0x5b, 0x83, 0x58),
      Uint8Array.of(0x42, 0x6a, 0xf6, 0x72, 0x6b),
    ];
    using server = rawServer(async (_, send, head) => {
      assert.match(head, /icy-metadata: 1/i);
      await send("ICY 200 OK\r\nicy-name:Radio \u00e9\r\nicy-metaint:1000\r\n\r\n");
      for (let at = 0; at < mp3.length; at += 1000) {
        await send(mp3.subarray(at, at + 1000));
        const title = titles[at / 5000];
        const block = new Uint8Array(title ? 65 : 1);
        if (title) block.set([4, ...utf8("StreamTitle='"), ...title, ...utf8("';StreamUrl='';")]);
        if (at + 1000 <= mp3.length) { for (const byte of block) await send(Uint8Array.of(byte)); }
      }
    });
    assert.deepEqual((await assertWhole(server.url)).titles, ["It's 朝", "ニュース", "Björk"]);
  },
);

testWith(
  ["ffmpeg", "mpg123"],
  "redirects and playlists are followed, and a password stays with its own server",
  async () => {
    const { mp3 } = await reference();
    using other = rawServer(async (_, send, head) => {
      await send(/authorization/i.test(head) ? "HTTP/1.0 400 Leaked\r\n\r\n" : concatBytes([utf8(OK), mp3]));
    });
    using server = rawServer(async (path, send, head) => {
      if (!head.includes(`Basic ${btoa("dj:p@ss word")}`)) return send("HTTP/1.0 401 Unauthorized\r\n\r\n");
      await send(
        {
          "/air": concatBytes([utf8(OK), mp3]),
          "/moved": "HTTP/1.0 302 Found\r\nLocation: air\r\n\r\n",
          "/away": `HTTP/1.0 307 Elsewhere\r\nLocation: ${other.url}/\r\n\r\n`,
          "/a.m3u": `${OK}\uFEFF#EXTM3U\r\n#EXTINF:-1,ラジオ\r\nmissing\r\n/moved\r\n`,
          "/bare.m3u": `${OK}${other.url}/`,
          "/a.xspf":
            `${OK}<?xml version="1.0"?>\n<playlist xmlns="http://xspf.org/ns/0/"><trackList><track>` +
            `<location>\n ${server.url}/air?a&amp;b</location></track></trackList></playlist>`,
          "/a.asx": `${OK}<ASX version="3.0"><Entry><REF HREF="${server.url}/air?a&b" /></Entry></ASX>`,
          "/a.vclt": `${OK}STREAMURL=${server.url}/air\nTITLE=A\n==\n`,
          "/air?a&b": concatBytes([utf8(OK), mp3]),
          "/a.pls":
            `${OK}[playlist]\nNumberOfEntries=2\nFile1=${server.url}/missing\nTitle1=A\nFile2=${server.url}/a.m3u\n`,
        }[path] ?? "HTTP/1.0 404 Not Found\r\n\r\n",
      );
    });
    const signedIn = server.url.replace("//", "//dj:p%40ss%20word@");
    for (
      const path of [
        "/air",
        "/moved",
        "/away",
        "/a.m3u",
        "/bare.m3u",
        "/a.pls",
        "/a.xspf",
        "/a.asx",
        "/a.vclt",
      ]
    ) {
      await assertWhole(
        signedIn + path,
      );
    }
    assert.match(
      (await hear(`${server.url}/air`)).end,
      /answers 401 Unauthorized. Check the user and password/,
    );
  },
);

testWith(
  ["ffmpeg", "mpg123"],
  "a stream that starts in mid-frame keeps the time of every whole frame",
  async () => {
    const { mp3, samples } = await reference();
    using server = rawServer((path, send) => send(concatBytes([utf8(OK), mp3.subarray(+path.slice(1))])));
    for (const offset of [1001, 5000, 7777]) {
      const heard = (await hear(`${server.url}/${offset}`)).samples;
      assert.equal(heard.length, Math.floor((mp3.length - offset) / 384) * 2304);
      assert.ok(worstDifference(heard.subarray(-100_000), samples.subarray(-100_000)) <= 1);
    }
  },
);

testWith(["ffmpeg"], "a stream may change its rate, its channels and its layer as it goes", async () => {
  const mono = await encoded(["-ac", "1", "-f", "mp3", "-write_xing", "0"], 22050);
  const parts = [utf8(OK), await encoded(), mono, await encoded(["-f", "mp2"], 32000)];
  using server = rawServer((_, send) => send(concatBytes(parts)));
  const { rates, samples } = await hear(server.url);
  assert.deepEqual([...rates], [48000, 22050, 32000]);
  assert.ok(Math.abs(samples.length / 2 - 2 * (48000 + 22050 + 32000)) < 5 * 1152);
  const inMono = samples.subarray(220_000, 260_000);
  assert.ok(rmsOf(inMono) > 0.1 && inMono.every((value, at) => value === inMono[at & ~1]));
  assert.ok(rmsOf(samples.subarray(-60_000, -10_000)) > 0.15);
});

Deno.test("an answer that is not audio is refused with what it was", async () => {
  const answers = {
    "/page": [
      `${OK}\n<!DOCTYPE html><html><head><title>Stream is offline</title></head></html>`,
      /web page.*Stream is offline/,
    ],
    "/words": [`${OK}Too many listeners`, /no audio: "Too many listeners"/],
    "/empty": [OK, /sends nothing/],
    "/busy": ["ICY 400 Server Full\r\n\r\n", /answers 400 Server Full/],
    "/loop": ["HTTP/1.0 302 Found\r\nLocation: /loop\r\n\r\n", /redirects more than 10 times/],
    "/self.m3u": [`${OK}self.m3u`, /only to more playlists/],
    "/none.pls": [`${OK}[playlist]\nNumberOfEntries=0`, /playlist is empty/],
    "/file.m3u": [`${OK}file:///no/such/song.mp3`, /points to file:/],
    "/other": ["220 mail ready\r\n\r\n", /neither HTTP nor ICY/],
  } as const;
  using server = rawServer((path, send) => send(answers[path][0]));
  for (const [path, [, reason]] of Object.entries(answers)) {
    assert.match((await hear(server.url + path)).end, reason);
  }
});

testWith(["ffmpeg"], "AAC, Ogg, FLAC, WebM and MPEG-TS come through ffmpeg at their true level", async () => {
  using dir = scratch();
  await Deno.writeFile(dir.at("a.aac"), await encoded(["-f", "adts"], 44100));
  await Deno.writeFile(
    dir.at("a.ogg"),
    await encoded(["-af", "pan=mono|c0=c0", "-c:a", "libopus", "-f", "ogg"]),
  );
  for (const format of ["flac", "webm", "mpegts"]) {
    await Deno.writeFile(dir.at(format), await encoded(["-f", format]));
  }
  using server = rawServer(async (path, send) => {
    const status = path.endsWith(".aac") ? "ICY" : "HTTP/1.0";
    await send(concatBytes([utf8(`${status} 200 OK\r\n\r\n`), await Deno.readFile(dir.at(path))]));
  });
  for (const name of ["a.aac", "a.ogg", "flac", "webm", "mpegts"]) {
    const { samples, end } = await hear(`${server.url}/${name}`);
    assert.ok(Math.abs(samples.length / 96000 - 2) < 0.1, `${name}: ${end}`);
    assert.ok(Math.abs(rmsOf(samples) - 0.21) < 0.02, `${name}: ${rmsOf(samples)}`);
  }
});
