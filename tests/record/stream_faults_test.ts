import assert from "node:assert/strict";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import * as fc from "fast-check";
import { concatBytes, utf8 } from "../../src/audio/bytes.ts";
import { withoutRepeats } from "../../src/record/sources/stream/repeats.ts";
import { Splitter } from "../../src/record/sources/stream/splitter.ts";
import { splitFrames } from "../support/audio.ts";
import { testWith, until } from "../support/tools.ts";
import { encoded, hear, OK, rmsOf } from "./support/listener.ts";
import { rawServer } from "./support/stream_server.ts";

const MP3 = ["-f", "mp3", "-write_xing", "0", "-id3v2_version", "0"];
const OPUS = ["-c:a", "libopus", "-page_duration", "200000", "-f", "ogg"];
const secondsOf = ({ samples }: { samples: Int16Array }) => samples.length / 96000;

let known: Promise<Uint8Array[]> | undefined;
const clips = () =>
  known ??= Promise.all([
    encoded(MP3),
    encoded(["-f", "adts"], 44100),
    encoded(OPUS),
    encoded(["-f", "ogg"]),
  ]);

for (const status of ["HTTP/1.0", "ICY"]) {
  testWith(
    ["ffmpeg"],
    `a silent ${status} stream can be given up, also after a garbage collection`,
    async () => {
      setFlagsFromString("--expose-gc");
      const collect = runInNewContext("gc");
      const [mp3] = await clips();
      let open = 0, chunks = 0;
      const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
      using _closing = listener;
      (async () => {
        for await (const connection of listener) {
          open++;
          connection.write(concatBytes([utf8(`${status} 200 OK\r\n\r\n`), mp3.subarray(0, 20 * 384)]));
          Promise.allSettled([Array.fromAsync(connection.readable)]).then(() => open--);
        }
      })();
      const aborter = new AbortController();
      let end: string | undefined;
      hear(`http://127.0.0.1:${listener.addr.port}/`, { aborter, onChunk: () => void chunks++ })
        .then((heard) => end = heard.end);
      await until("the audio", () => chunks === 20);
      const witness = new WeakRef({});
      let rounds = 0;
      await until("a collection", () => (collect(), ++rounds > 3 && !witness.deref()));
      aborter.abort(new Error("Too quiet"));
      await until("the source to end and its socket to close", () => end !== undefined && open === 0, 10_000);
    },
  );
}

testWith(["ffmpeg"], "a stream may change between MP3, AAC, Opus and Vorbis, also in mid-frame", async () => {
  const [mp3, aac, opus, vorbis] = await clips();
  const parts = [mp3, aac.subarray(0, -50), mp3.subarray(0, -200), opus, aac, vorbis, mp3];
  using server = rawServer((_, send) => send(concatBytes([utf8(OK), ...parts])));
  const heard = await hear(server.url);
  assert.ok(Math.abs(secondsOf(heard) - 14) < 0.25, `${secondsOf(heard)} s: ${heard.end}`);
  for (let second = 0; second < 14; second += 2) {
    const level = rmsOf(heard.samples.subarray((second + 0.5) * 96000, (second + 1.5) * 96000));
    assert.ok(Math.abs(level - 0.21) < 0.03, `${level} at ${second} s`);
  }
});

testWith(["ffmpeg"], "a stream's packets are the same however its bytes are divided on the way", async () => {
  const [mp3, aac, opus] = await clips();
  const tag = concatBytes([utf8("ID3\x04\0\0\0\0\x10\0"), mp3.subarray(0, 2048)]);
  const bytes = concatBytes([tag, mp3.subarray(100, 5000), opus, opus, tag, aac, new Uint8Array(999), mp3]);
  const split = (sizes: number[]) => {
    const splitter = new Splitter(), packets = [];
    for (let at = 0, turn = 0; at < bytes.length;) {
      packets.push(...splitter.push(bytes.subarray(at, at += sizes[turn++ % sizes.length])));
    }
    return packets.map(({ kind, bytes, isFirst }) => `${isFirst ? "new " : ""}${kind} ${bytes.length}`);
  };
  const whole = split([bytes.length]);
  const firsts = whole.filter((each) => each.startsWith("new")).map((each) => each.split(" ")[1]);
  assert.deepEqual(firsts, ["mpeg", "ogg", "ogg", "aac", "mpeg"]);
  const sizes = fc.array(fc.integer({ min: 1, max: 3000 }), { minLength: 1 });
  await fc.assert(fc.property(sizes, (each) => assert.deepEqual(split(each), whole)), {
    seed: 2,
    numRuns: 30,
  });
});

function sealed(page: Uint8Array) {
  let crc = 0;
  for (const byte of page.fill(0, 22, 26)) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = crc << 1 ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  new DataView(page.buffer).setInt32(22, crc, true);
  return page;
}

/** An Opus track as Liquidsoap 2.1 sends it: with a pre-skip of 80 ms that it has not added, and an empty last packet. */
function asLiquidsoap(ogg: Uint8Array) {
  const first = ogg.slice(0, 28 + ogg[27]);
  new DataView(first.buffer).setUint16(38, 3840, true);
  const lastAt = new TextDecoder("latin1").decode(ogg).lastIndexOf("OggS\0\x04");
  const dataAt = lastAt + 27 + ogg[lastAt + 26];
  const last = concatBytes([ogg.subarray(lastAt, dataAt), Uint8Array.of(0), ogg.subarray(dataAt)]);
  last[26]++;
  return concatBytes([sealed(first), ogg.subarray(first.length, lastAt), sealed(last)]);
}

testWith(
  ["ffmpeg"],
  "chained Opus as Liquidsoap sends it plays through, with nothing lost between tracks",
  async () => {
    const track = asLiquidsoap((await clips())[2]);
    using server = rawServer((_, send) => send(concatBytes([utf8(OK), track, track, track])));
    const heard = await hear(server.url);
    assert.ok(Math.abs(secondsOf(heard) - 6) < 0.01, `${secondsOf(heard)} s: ${heard.end}`);
  },
);

testWith(["ffmpeg"], "what a server repeats at a reconnect is left out, and what is new is not", async () => {
  const noise = ["-af", "aeval=random(0)-0.5:c=same"];
  const frames = splitFrames(await encoded([...noise, ...MP3]));
  const opus = await encoded([...noise, ...OPUS]);
  using server = rawServer((path, send) => {
    const [, from, to] = path.split("/").map(Number);
    return send(concatBytes([utf8(OK), ...path === "/opus" ? [opus] : frames.slice(from, to)]));
  });
  const before = {};
  const frameCount = async (path: string) =>
    (await hear(server.url + path, { before })).samples.length / 2304;
  assert.equal(await frameCount("/0/40"), 40);
  assert.equal(await frameCount("/10/40"), 0);
  assert.equal(await frameCount("/10/40"), 0);
  assert.equal(await frameCount("/20/60"), 6 + 20, "six frames prime the decoder");
  assert.equal(await frameCount("/65/80"), 15);
  assert.equal(await frameCount("/opus"), 96000 / 1152);
  assert.equal(await frameCount("/opus"), 0);
});

Deno.test("a pause of the recorder in a server's burst does not hide that it is a repeat", async () => {
  const { now } = performance;
  let pausedMs = 0;
  using stack = new DisposableStack();
  stack.defer(() => void (performance.now = now));
  performance.now = () => now.call(performance) + pausedMs;
  async function* burst() {
    for (let at = 0; at < 20; at++) {
      if (at === 5) pausedMs += 5000;
      yield { kind: "aac" as const, bytes: Uint8Array.of(at), isFirst: at === 0 };
    }
  }
  const heard = {};
  assert.equal((await Array.fromAsync(withoutRepeats(burst(), heard))).length, 20);
  assert.deepEqual(await Array.fromAsync(withoutRepeats(burst(), heard)), []);
});

testWith(["ffmpeg"], "a file in place of a stream is recorded once", async () => {
  const [mp3] = await clips();
  const head = `HTTP/1.0 200 OK\r\nETag: "1"\r\nContent-Length: ${mp3.length}\r\n\r\n`;
  using server = rawServer((_, send) => send(concatBytes([utf8(head), mp3])));
  const before = {};
  assert.ok(secondsOf(await hear(server.url, { before })) >= 2);
  const again = await hear(server.url, { before });
  assert.equal(again.samples.length, 0);
  assert.match(again.end, /a file and not a live stream/);
});
