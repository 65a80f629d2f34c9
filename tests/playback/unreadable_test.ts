import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { findPresence } from "../../src/analysis/presence.ts";
import { noteChecksum } from "../../src/archive/checksums/note.ts";
import { verify } from "../../src/replicate/verify.ts";
import { aircheck } from "../support/aircheck.ts";
import { NOON, ONE_CHANNEL } from "../support/archive.ts";
import { gridFrames, writeOwn } from "../support/audio.ts";
import { findCondaTool } from "../support/conda_tools.ts";
import { startS3 } from "../support/s3.ts";
import { startSeaweed } from "../support/seaweed.ts";
import { serverIn, stationIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { statesAt } from "../support/states.ts";
import { scratch, testWith, until, which } from "../support/tools.ts";

const NAMES = ["20150101120000.mp3", "20150101120006.mp3", "20150101120012.mp3"];
const IN_BUCKET = ONE_CHANNEL.replace("rec", "s3://logs/ch1");
const WHOLE = { spans: [[0, 18]] };

let encoded: Promise<Uint8Array[]> | undefined;

/** Three recordings of 6 s, end to end. */
async function recordInto(folder: string) {
  const frames = await (encoded ??= gridFrames(19));
  for (const [index, name] of NAMES.entries()) {
    await writeOwn(`${folder}/${name}`, NOON + index * 6000, frames.slice(index * 250, index * 250 + 250));
  }
}

async function fillBucket(dir: ReturnType<typeof scratch>, toml: string) {
  await recordInto(dir.at("made"));
  const [store] = (await stationIn(dir.path, toml)).channel("ch1").catalog.stores;
  for (const name of NAMES) {
    const bytes = await Deno.readFile(dir.at("made", name));
    await store.add(name, bytes, bytes.length);
  }
  return store;
}

const refusal = (status: number, code: string) =>
  new Response(`<Error><Code>${code}</Code></Error>`, { status });

for (const [status, code] of [[503, "SlowDown"], [403, "InvalidObjectState"]] as const) {
  testWith(["ffmpeg"], `an object that answers ${code} is unreadable, and no gap`, async () => {
    using dir = scratch();
    await using s3 = await startS3(dir.at("s3"));
    const toml = `${IN_BUCKET}${s3.toml}retries = 0\n`;
    await fillBucket(dir, toml);
    s3.meddle = ({ url }) => url.includes(NAMES[1]) ? refusal(status, code) : undefined;
    const clock = new SimulatedClock(Date.now());
    await using server = await serverIn(dir.path, toml, clock);
    const states = statesAt(server.url, clock);
    const refused = await states.clip(2, 16);
    assert.equal(refused.status, 503);
    assert.match(refused.problem.detail, new RegExp(`${NAMES[1]}.*${code}`));
    assert.deepEqual(await states.coverage(0, 18), { spans: [[0, 6], [12, 18]], unreadable: [[6, 12]] });
    assert.equal((await states.clip(1, 5)).status, 200);
    assert.match((await states.clip(1)).headers.get("Aircheck-Span")!, /\/2015-01-01T12:00:06\+/);
    const { headers } = await states.clip(2, 16, "&unreadable=silence");
    assert.deepEqual([headers.get("Aircheck-Unreadable-Seconds"), headers.get("ETag")], ["6", null]);
    const cue = (from: number) => fetch(`${server.url}/api/channels/ch1/cue?from=${states.at(from)}`);
    assert.equal(Date.parse((await (await cue(1)).json()).next), NOON + 6000);
    assert.match((await (await cue(6)).json()).detail, /cannot be read now/);
    await states.alarm("audio-unreadable");
    const { failing } = await (await fetch(`${server.url}/healthz`)).json();
    assert.deepEqual(failing, status === 403 ? [] : [{ channel: "ch1", problems: ["audio-unreadable"] }]);
    const spot = { fromMs: NOON + 7000, toMs: NOON + 10_000 };
    assert.equal(await findPresence(server.services.station.channel("ch1"), spot), "unreadable");
    if (status === 403) {
      const cut = await aircheck(["cut", "ch1", states.at(2), states.at(16), "-o", "a.mp3"], {
        cwd: dir.path,
      });
      return assert.deepEqual([cut.code, /cold storage/.test(cut.stderr), existsSync(dir.at("a.mp3"))], [
        1,
        true,
        false,
      ]);
    }
    s3.meddle = undefined;
    await states.alarm("audio-unreadable", false);
    assert.deepEqual(await states.coverage(0, 18), WHOLE);
  });
}

testWith(
  ["ffmpeg"],
  "an object that fails after it was seen, and a token that expires, are refused too",
  async () => {
    using dir = scratch();
    await using s3 = await startS3(dir.at("s3"));
    const toml = `${IN_BUCKET}${s3.toml}retries = 0\n`;
    await fillBucket(dir, toml);
    await using server = await serverIn(dir.path, toml);
    const states = statesAt(server.url);
    assert.deepEqual((await states.coverage(0, 1)).spans, [[0, 1]]);
    await (await fetch(`${server.url}/api/channels`)).bytes();
    s3.meddle = ({ url }) => url.includes(NAMES[2]) ? refusal(503, "SlowDown") : undefined;
    assert.equal((await states.clip(8, 16)).status, 503);
    s3.meddle = () => refusal(400, "ExpiredToken");
    await until("the listing to fail", async () => (await states.coverage(0, 18)).spans === undefined);
    assert.deepEqual(await states.coverage(-10, 18), { gaps: [[-10, 0]], unreadable: [[0, 18]] });
    assert.match((await states.clip(1, 5)).problem.detail, /ExpiredToken. Renew/);
  },
);

testWith(
  ["ffmpeg"],
  "960 objects in cold storage cost the list of channels a few requests, and then none",
  async () => {
    using dir = scratch();
    await using s3 = await startS3(dir.at("s3"));
    const nameOf = (hour: number) =>
      new Date(NOON + hour * 3_600_000).toISOString().replace(/\D/g, "").slice(0, 14);
    const objects = Array.from(
      { length: 960 },
      (_, hour) =>
        `<Contents><Key>ch1/${
          nameOf(hour)
        }.mp3</Key><Size>57600000</Size><LastModified>2015-03-01T00:00:00Z</LastModified></Contents>`,
    );
    s3.meddle = ({ url }) =>
      url.includes("list-type")
        ? new Response(`<ListBucketResult>${objects.join("")}</ListBucketResult>`)
        : refusal(403, "InvalidObjectState");
    await using server = await serverIn(dir.path, IN_BUCKET + s3.toml);
    const reads = () => s3.requests.filter((request) => request.includes(".mp3")).length;
    const ask = async () => (await (await fetch(`${server.url}/api/channels`)).json())[0];
    assert.equal(Date.parse((await ask()).from), NOON);
    const first = reads();
    assert.ok(first <= 10, `${first} requests`);
    server.services.station.channel("ch1").catalog.invalidate();
    await ask();
    assert.equal(reads(), first);
  },
);

testWith(
  ["ffmpeg"],
  "a folder whose disk is gone is unreadable, after a restart and to a peer too",
  async () => {
    using there = scratch();
    using here = scratch();
    await recordInto(there.at("rec"));
    {
      await using before = await serverIn(there.path, ONE_CHANNEL);
      assert.deepEqual(await statesAt(before.url).coverage(0, 18), WHOLE);
    }
    await Deno.rename(there.at("rec"), there.at("disk"));
    const server = await serverIn(there.path, ONE_CHANNEL);
    await using stack = new AsyncDisposableStack();
    stack.use(server);
    await using peer = await serverIn(here.path, ONE_CHANNEL.replace("rec", `${server.url}/ch1`));
    const both = [statesAt(server.url), statesAt(peer.url)];
    const isUnreadable = async (states: typeof both[0], cause: RegExp) => {
      await until(`${cause}`, async () => cause.test((await states.clip(1, 5)).problem?.detail));
      assert.deepEqual(await states.coverage(-10, 18), { gaps: [[-10, 0]], unreadable: [[0, 18]] });
    };
    for (const states of both) await isUnreadable(states, /cannot be read now.*no such folder/);
    await Deno.mkdir(there.at("rec"));
    for (const states of both) await isUnreadable(states, /Is its disk mounted/);
    await Deno.remove(there.at("rec"));
    await Deno.rename(there.at("disk"), there.at("rec"));
    for (const states of both) {
      await until(
        "the audio",
        async () => (await states.clip(1, 17)).status === 200,
      );
    }
    await stack.disposeAsync();
    // Until its listing fails, the peer begins answers that it cannot finish.
    const { catalog } = peer.services.station.channel("ch1");
    await until("the listing to fail", async () => (await catalog.unreachable()).length > 0);
    await isUnreadable(both[1], /Cannot reach/);
  },
);

testWith(
  ["ffmpeg"],
  "a file or a dated folder that fails is unreadable, while a deleted file is a gap",
  async () => {
    using dir = scratch();
    await recordInto(dir.at("rec"));
    for (const [index, name] of NAMES.entries()) {
      await Deno.mkdir(dir.at("rec", `part${index}`));
      await Deno.rename(dir.at("rec", name), dir.at("rec", `part${index}`, name));
    }
    for (const [method, path] of [["open", `part1/${NAMES[1]}`], ["list", "part1"]] as const) {
      await using server = await serverIn(dir.path, ONE_CHANNEL);
      // Permissions do not stop root, so the failure is put into the store.
      const { catalog } = server.services.station.channel("ch1");
      const [store] = catalog.stores;
      const real = store[method].bind(store);
      Object.assign(store, {
        [method]: (asked: string) =>
          asked === path ? Promise.reject(new Error("Input/output error")) : real(asked),
      });
      // The server may have listed the folder already, and does so again only when its date changes.
      await Deno.utime(dir.at("rec/part1"), new Date(), new Date());
      catalog.invalidate();
      const states = statesAt(server.url);
      assert.deepEqual(await states.coverage(0, 25), {
        spans: [[0, 6], [12, 18]],
        gaps: [[18, 25]],
        unreadable: [[6, 12]],
      });
      assert.match((await states.clip(7, 8)).problem.detail, /Input\/output error/);
    }
    await Deno.remove(dir.at("rec", "part1"), { recursive: true });
    await using server = await serverIn(dir.path, ONE_CHANNEL);
    assert.deepEqual(await statesAt(server.url).coverage(0, 18), {
      spans: [[0, 6], [12, 18]],
      gaps: [[6, 12]],
    });
  },
);

testWith(
  ["ffmpeg"],
  "verify takes a lifecycle rule's work for no fault, unlike a hole or a refusal",
  async () => {
    using dir = scratch();
    await using s3 = await startS3(dir.at("s3"));
    const store = await fillBucket(dir, `${IN_BUCKET}${s3.toml}retries = 0\n`);
    for (const name of NAMES) await noteChecksum(store, name, "2015-01-01");
    const verdict = async () => {
      const { findings, cold, expired } = await verify(store);
      return [findings.map(({ fault }) => fault), cold, expired];
    };
    s3.meddle = ({ url }) => url.includes(NAMES[1]) ? refusal(503, "SlowDown") : undefined;
    assert.deepEqual(await verdict(), [["unreadable"], 0, 0]);
    let rule = "";
    s3.meddle = ({ url, method }) => {
      if (url.includes("?lifecycle")) {
        return new Response(`<LifecycleConfiguration>${rule}</LifecycleConfiguration>`);
      }
      return method === "GET" && url.includes(NAMES[1]) ? refusal(403, "InvalidObjectState") : undefined;
    };
    const ruleOf = (prefix: string, days: number) =>
      `<Rule><Status>Enabled</Status><Filter><Prefix>${prefix}</Prefix></Filter><Expiration><Days>${days}</Days></Expiration></Rule>`;
    await store.remove(NAMES[0]);
    for (rule of ["", ruleOf("ch2/", 90), ruleOf("ch1/", 90_000)]) {
      assert.deepEqual(await verdict(), [["missing"], 1, 0], rule);
    }
    rule += ruleOf("ch1/2", 90);
    assert.deepEqual(await verdict(), [[], 1, 1]);
    await store.remove(NAMES[2]);
    assert.deepEqual(await verdict(), [["missing"], 1, 1]);
  },
);

// Not `testWith`: a CI machine with no micromamba cannot get it, and skips this by name.
const lacksSeaweed = !(findCondaTool("weed") && which("ffmpeg"));
Deno.test(
  `a real S3 server takes our signatures, and its refusal or its loss is no gap${
    lacksSeaweed ? " (needs seaweedfs)" : ""
  }`,
  { ignore: lacksSeaweed && !(Deno.env.get("CI") && which("micromamba")) },
  async () => {
    using dir = scratch();
    await using s3 = await startSeaweed(dir.at("weed"));
    const settings = (secret?: string) => IN_BUCKET.replace("logs/ch1", "logs/朝 (ch1)+") + s3.toml(secret);
    await fillBucket(dir, settings());
    {
      await using server = await serverIn(dir.path, settings("a-wrong-secret"));
      const states = statesAt(server.url);
      assert.match(
        (await states.clip(1, 17)).problem.detail,
        /cannot be read now.*403 SignatureDoesNotMatch/,
      );
      assert.deepEqual(await states.coverage(0, 18), { unreadable: [[0, 18]] });
    }
    using local = scratch();
    await using judge = await serverIn(
      local.path,
      ONE_CHANNEL.replace('"rec"', JSON.stringify(dir.at("made"))),
    );
    const clock = new SimulatedClock(Date.now());
    await using server = await serverIn(dir.path, settings(), clock);
    const states = statesAt(server.url, clock);
    assert.deepEqual((await states.clip(1, 17)).bytes, (await statesAt(judge.url).clip(1, 17)).bytes);
    await s3.stop();
    await until("a refusal", () => states.clip(2, 16).then(({ status }) => status === 503, () => false));
    await states.alarm("audio-unreadable");
  },
);
