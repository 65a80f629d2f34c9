import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { NOON, ONE_CHANNEL } from "../support/archive.ts";
import {
  decodeWithFfmpeg,
  decodeWithMpg123,
  fetchBytes,
  gridFrames,
  probe,
  writeForeign,
  writeOwn,
} from "../support/audio.ts";
import { CHROMIUM, launchBrowser } from "../support/browser.ts";
import { serverIn } from "../support/server.ts";
import { runOk, scratch, testWith, until } from "../support/tools.ts";

let frames;

/** 12:00:00 to 12:00:12 in two files of ours, a gap, and 12:00:20 to 12:00:30 from another program. */
async function serveArchive() {
  const dir = scratch();
  frames ??= await gridFrames(13);
  await writeOwn(dir.at("rec/20150101120000.mp3"), NOON, frames.slice(0, 250));
  await writeOwn(dir.at("rec/20150101120006.mp3"), NOON + 6000, frames.slice(250, 500));
  await writeForeign(dir.at("rec/20150101120020.mp3"), 10);
  const server = await serverIn(dir.path, ONE_CHANNEL);
  return {
    dir,
    server,
    url: server.url,
    stream: `${server.url}/ch1/2015-01-01T12:00:00`,
    async [Symbol.asyncDispose]() {
      await server[Symbol.asyncDispose]();
      dir[Symbol.dispose]();
    },
  };
}

async function ask(url, headers = {}, method = "GET") {
  const response = await fetch(url, { headers, method });
  const body = Buffer.from(await response.arrayBuffer());
  return { status: response.status, header: (name) => response.headers.get(name), body };
}

testWith(["ffmpeg"], "any byte range equals that part of the whole answer", async () => {
  await using site = await serveArchive();
  for (const url of [site.stream, `${site.stream}.5?duration=40`]) {
    const whole = (await ask(url)).body;
    const offset = fc.oneof(fc.nat(whole.length - 1), fc.nat(2000));
    await fc.assert(
      fc.asyncProperty(offset, offset, fc.constantFrom("closed", "open", "suffix"), async (a, b, form) => {
        const [start, last] = [Math.min(a, b), form === "closed" ? Math.max(a, b) : whole.length - 1];
        const Range = {
          closed: `bytes=${start}-${last}`,
          open: `bytes=${start}-`,
          suffix: `bytes=-${whole.length - start}`,
        }[form];
        const { status, header, body } = await ask(url, { Range });
        assert.deepEqual([status, header("Content-Range")], [206, `bytes ${start}-${last}/${whole.length}`]);
        assert.ok(body.equals(whole.subarray(start, last + 1)));
      }),
      { seed: 9110, numRuns: 100 },
    );
  }
});

testWith(
  ["ffmpeg"],
  "HEAD, ETags and conditional ranges work, and the ETag changes when a gap is filled",
  async () => {
    await using site = await serveArchive();
    const { header, body } = await ask(site.stream);
    const etag = header("ETag");
    assert.match(etag, /^"\w+"$/);
    assert.equal(header("Aircheck-Gaps"), "2015-01-01T12:00:12+00:00/2015-01-01T12:00:20+00:00");
    const head = await ask(site.stream, {}, "HEAD");
    assert.deepEqual([head.header("Content-Length"), head.header("ETag"), head.body.length], [
      `${body.length}`,
      etag,
      0,
    ]);
    for (const Range of ["bytes=0-99", "bytes=999999999-"]) {
      const { status, header } = await ask(site.stream, { Range }, "HEAD");
      assert.deepEqual([status, header("Content-Length"), header("Content-Range")], [
        200,
        `${body.length}`,
        null,
      ]);
    }
    for (
      const [headers, status] of [
        [{ "If-None-Match": `"other", W/${etag}` }, 304],
        [{ "If-Match": '"other"' }, 412],
        [{ "Range": "bytes=0-1", "If-Range": etag }, 206],
        [{ "Range": "bytes=0-1", "If-Range": '"stale"' }, 200],
        [{ "Range": "bytes=0-1,5-9" }, 200],
        [{ "Range": "bytes=5-99999999" }, 206],
        [{ "Range": "bytes=9-5" }, 416],
        [{ "Range": "bytes=-0" }, 416],
      ]
    ) assert.equal((await ask(site.stream, headers)).status, status, JSON.stringify(headers));
    assert.equal(
      (await ask(site.stream, { Range: `bytes=${body.length}-` })).header("Content-Range"),
      `bytes */${body.length}`,
    );

    await writeOwn(site.dir.at("rec/20150101120012.mp3"), NOON + 12_000, frames.slice(0, 100));
    await until("another ETag", async () => (await ask(site.stream, {}, "HEAD")).header("ETag") !== etag);
  },
);

testWith(["ffmpeg"], "a wrong request gets a problem document that names the cause", async () => {
  await using site = await serveArchive();
  for (
    const [path, status, cause] of [
      ["/ch9/2015-01-01T12:00:00", 404, /no channel "ch9"\. Channels: ch1/],
      ["/ch1/teatime", 400, /"teatime" is not a time/],
      ["/ch1/2015-01-01T12:00:00.flac", 400, /no format \.flac/],
      ["/ch1/2015-01-01T12:00:00?duration=32d", 400, /31 days at most/],
      ["/ch1/2015-01-01T12:00:00?duration=0", 400, /at least a millisecond/],
      ["/ch1/2015-01-01T12:00:00?duration=1&to=12:05", 400, /not both/],
      ["/ch1/2015-01-01T12:00:00?to=2015-01-01T11:00:00", 400, /not after the start/],
      [
        "/ch1/2015-01-01T12:00:13?to=12:00:19",
        404,
        /ends at 2015-01-01T12:00:12.* starts at 2015-01-01T12:00:20/,
      ],
      ["/ch1/live", 404, /no audio/],
      ["/api/channels/ch1/coverage?from=soon", 400, /"soon" is not a time/],
    ]
  ) {
    const answer = await ask(site.url + path);
    assert.deepEqual(
      [answer.status, answer.header("Content-Type")],
      [status, "application/problem+json"],
      path,
    );
    assert.match(JSON.parse(answer.body).detail, cause);
  }
  const page = await ask(`${site.url}/ch1/%3Cb%3Ebold`, { Accept: "text/html" });
  assert.match(page.body.toString(), /&lt;b&gt;bold/);
});

testWith(["ffmpeg"], "the API lists the channels and their coverage", async () => {
  await using site = await serveArchive();
  const json = async (path) => JSON.parse((await ask(site.url + path)).body);
  const span = (from, to) => ({ from: `2015-01-01T12:00:${from}+00:00`, to: `2015-01-01T12:00:${to}+00:00` });
  assert.deepEqual(await json("/api/channels"), [
    {
      id: "ch1",
      title: "ch1",
      timezone: "UTC",
      day_start: "00:00:00",
      ...span("00", "30"),
      growing: false,
      recorder: null,
      test_tone: false,
    },
  ]);
  assert.deepEqual(await json("/api/channels/ch1/coverage?from=2015-01-01T21:00:05+09:00&to=12:00:40"), {
    spans: [span("05", "12"), span("20", "30")],
    gaps: [span("12", "20"), span("30", "40")],
    doubtful: [],
    damaged: [],
    unreadable: [],
  });
  assert.deepEqual(await json("/api/channels/ch1/days"), { days: ["2015-01-01"] });
});

testWith(
  ["ffmpeg", "mpg123", "curl"],
  "ffprobe, ffmpeg, mpg123 and a resuming curl all take the URL",
  async () => {
    await using site = await serveArchive();
    const clip = `${site.stream}?duration=25&download`;
    // ffprobe counts whole frames, the trimmed lead-in among them.
    assert.ok(Math.abs((await probe(site.stream)).seconds - 30) < 0.1);
    assert.equal((await decodeWithFfmpeg(clip)).length, 25 * 96_000);
    assert.equal((await decodeWithMpg123(site.stream)).length, 30 * 96_000);
    const whole = await fetchBytes(clip);
    await Deno.writeFile(site.dir.at("part.mp3"), whole.subarray(0, 100_001));
    await runOk("curl", ["-sSf", "--noproxy", "*", "-C", "-", "-o", site.dir.at("part.mp3"), clip]);
    assert.ok(Buffer.from(whole).equals(await Deno.readFile(site.dir.at("part.mp3"))));
    assert.equal(
      (await ask(clip, {}, "HEAD")).header("Content-Disposition"),
      'attachment; filename="ch1_2015-01-01_12-00-00.mp3"',
    );
  },
);

testWith(["ffmpeg", CHROMIUM], "Chromium plays the stream and seeks in it", async () => {
  await using site = await serveArchive();
  await using browser = await launchBrowser();
  const page = await browser.newPage();
  await page.goto(`${site.url}/api/channels`);
  const { duration, loud } = await page.evaluate(async (url) => {
    const audio = new Audio(url);
    const context = new AudioContext();
    const analyser = context.createAnalyser();
    context.createMediaElementSource(audio).connect(analyser).connect(context.destination);
    await audio.play();
    const loud = [];
    const samples = new Float32Array(analyser.fftSize);
    const isLoud = () => (analyser.getFloatTimeDomainData(samples), Math.max(...samples) > 0.1);
    // A starved browser plays a moment of silence, so sound is waited for. The gap gets no such allowance.
    for (const [seconds, latest] of [[21, 28], [13, 13], [2, 10]]) {
      audio.currentTime = seconds;
      await new Promise((resolve) => audio.onseeked = resolve);
      while (audio.currentTime < seconds + 0.6) await new Promise((resolve) => setTimeout(resolve, 20));
      let heard;
      while (!(heard = isLoud()) && audio.currentTime < latest) {
        await new Promise((resolve) => setTimeout(resolve, 20));
      }
      loud.push(heard);
    }
    return { duration: audio.duration, loud };
  }, site.stream);
  assert.ok(Math.abs(duration - 30) < 0.1, `${duration}`);
  assert.deepEqual(loud, [true, false, true]);
});

testWith(
  ["ffmpeg", { Linux: Deno.build.os === "linux" }],
  "a stalled listener holds back only itself, and leaving frees its files",
  async () => {
    await using site = await serveArchive();
    const path = site.dir.at("rec/20150101130000.mp3");
    await writeOwn(path, NOON + 3_600_000, Array(200).fill(frames.slice(0, 500)).flat());
    const isOpen = () =>
      [...Deno.readDirSync("/proc/self/fd")].some(({ name }) => {
        try {
          return Deno.readLinkSync(`/proc/self/fd/${name}`) === path;
        } catch {
          return false;
        }
      });
    const { catalog } = site.server.services.station.channel("ch1");
    catalog.invalidate();
    const response = await fetch(`${site.url}/ch1/2015-01-01T13:00:00`);
    assert.equal(response.status, 200);
    const stalled = response.body.getReader();
    await stalled.read();
    await until("the file to be open", isOpen);
    assert.ok((await fetchBytes(site.stream + "?duration=10")).length > 160_000);
    const held = { fromMs: NOON + 4_000_000, toMs: NOON + 4_001_000 };
    assert.ok(catalog.isHeld(held));
    await stalled.cancel();
    await until("the file to be closed", () => !isOpen() && !catalog.isHeld(held));
  },
);
