import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import * as fc from "fast-check";
import { openStore } from "../../src/archive/stores/open_store.ts";
import { RangeReader } from "../../src/archive/stores/remote/range_reader.ts";
import { s3Schema } from "../../src/archive/stores/remote/settings.ts";
import { findBucket } from "../../src/archive/stores/s3/bucket.ts";
import { readWhole } from "../../src/archive/stores/store.ts";
import { hashFile } from "../../src/archive/stores/store_files.ts";
import { startS3 } from "../support/s3.ts";
import { scratch } from "../support/tools.ts";

async function setUp(more = {}) {
  const stack = new AsyncDisposableStack();
  const s3 = stack.use(await startS3(stack.use(scratch()).path));
  const settings = { endpoint: s3.endpoint, access_key_id: "S3RVER", secret_access_key: "S3RVER", ...more };
  const open = (location: string) => openStore(location, { s3: s3Schema.parse(settings) });
  return Object.assign(stack, { s3, open, store: open("s3://logs/ch 1/") });
}

const text = async (bytes: Promise<Uint8Array | undefined>) => new TextDecoder().decode(await bytes);

Deno.test("a bucket keeps files under any name, never overwrites one, and reads ranges", async () => {
  await using it = await setUp();
  const { store } = it;
  const names = ["20261025020000+0100.mp3", "2015", "朝 & <夜> (1)'s 100%.mp3"];
  for (const name of names) await store.add(`sub/${name}`, "0123456789", 10);
  assert.deepEqual(await store.list(""), [{ name: "sub", isFolder: true }]);
  for (const { name, stat } of await store.list("sub")) {
    assert.deepEqual(stat?.identity, (await store.stat(`sub/${name}`))?.identity);
  }
  assert.deepEqual((await store.list("sub")).map(({ name }) => name).sort(), names.toSorted());
  await assert.rejects(store.add("sub/2015", "other", 5), { kind: "conflict" });
  await assert.rejects(store.add("short", "abc", 5), /turned out to have 3/);
  const reader = await store.open("sub/2015");
  assert.deepEqual([
    await text(reader.read(2, 3)),
    await text(reader.read(8, 9)),
    await text(reader.read(10, 1)),
  ], ["234", "89", ""]);
  await store.remove("sub/2015");
  assert.deepEqual([await store.stat("sub/2015"), await store.stat("short")], [undefined, undefined]);
  await assert.rejects(it.open("s3://nothing").list(""), /404 NoSuchBucket/);
});

Deno.test("a listing is followed through its pages, and a failed page fails the whole", async () => {
  await using it = await setUp({ retries: 0 });
  const { s3, store } = it;
  const names = Array.from({ length: 7 }, (_, index) => `${index}.mp3`);
  for (const name of names) await store.add(name, "x", 1);
  s3.meddle = ({ url }) => url.includes("max-keys") ? undefined : fetch(`${url}&max-keys=3`);
  assert.deepEqual((await store.list("")).map(({ name }) => name), names);
  assert.equal(s3.requests.filter((request) => request.includes("max-keys")).length, 3);
  const inPages = s3.meddle;
  s3.meddle = (request, forward) =>
    request.url.includes("continuation") ? new Response("", { status: 500 }) : inPages(request, forward);
  await assert.rejects(store.list(""), /answered 500/);
});

Deno.test("a large file goes up in parts, each tried again after a failure, and is read in few requests", async () => {
  await using it = await setUp();
  const { s3, store } = it;
  const bytes = Buffer.alloc(17 << 20, "0123456789a");
  let failures = 2;
  s3.meddle = ({ url }) =>
    url.includes("partNumber=2") && failures-- > 0
      ? new Response("<Error><Code>SlowDown</Code></Error>", { status: 503 })
      : undefined;
  await store.add("big.wav", [bytes.subarray(0, 5), bytes.subarray(5)], bytes.length);
  assert.deepEqual(s3.requests.flatMap((request) => /partNumber=(\d)/.exec(request)?.[1] ?? []), [
    "1",
    "2",
    "2",
    "2",
    "3",
  ]);
  s3.requests.length = 0;
  assert.equal(await hashFile(store, "big.wav"), createHash("sha256").update(bytes).digest("hex"));
  assert.ok(
    s3.requests.length <= 6 && s3.requests.every((request) => request.includes("bytes=")),
    s3.requests.join("\n"),
  );
});

Deno.test("an upload that fails after its 200 is a failure, and its parts are withdrawn", async () => {
  await using it = await setUp({ retries: 0 });
  it.s3.meddle = ({ method, url }) =>
    method === "POST" && url.includes("uploadId")
      ? new Response("<Error><Code>InternalError</Code></Error>")
      : undefined;
  await assert.rejects(
    it.store.add("big.wav", new Uint8Array(9 << 20), 9 << 20),
    /answered 200 InternalError/,
  );
  assert.match(it.s3.requests.at(-1)!, /^DELETE .*uploadId=/);
  assert.equal(await it.store.stat("big.wav"), undefined);
});

Deno.test("a service that falls silent is timed out and asked again, and a refusal is not", async () => {
  await using it = await setUp();
  await it.store.add("a", "abc", 3);

  await using impatient = await setUp({ timeout: 0.1, retries: 1 });
  impatient.s3.meddle = () => new Promise(() => {});
  await assert.rejects(impatient.store.stat("a"), {
    message: "Cannot reach s3://logs/ch 1: no answer for 0.1s",
  });
  let breaks = 1;
  it.s3.meddle = ({ method }) =>
    method === "GET" && breaks-- > 0
      ? new Response(new ReadableStream({ pull: (body) => body.error(new Error("cut on purpose")) }))
      : undefined;
  assert.equal(await text(readWhole(it.store, "a")), "abc");
  it.s3.requests.length = 0;
  it.s3.meddle = () =>
    new Response("<Error><Code>AccessDenied</Code><Message>No.</Message></Error>", { status: 403 });
  await assert.rejects(it.store.list(""), /403 AccessDenied\. No\. Check the keys/);
  assert.equal(it.s3.requests.length, 1);
});

Deno.test("keys, region and endpoint come from the settings, else from the environment, and from nowhere else", () => {
  const bucket = (location: string, settings = {}, env: Record<string, string> = {}) =>
    findBucket(location, s3Schema.parse(settings), (name) => env[name]);
  assert.deepEqual(bucket("s3://logs/a//b/"), {
    location: "s3://logs/a/b",
    url: "https://logs.s3.us-east-1.amazonaws.com",
    prefix: "a/b/",
    region: "us-east-1",
    keys: undefined,
  });
  const env = {
    AWS_ACCESS_KEY_ID: "E",
    AWS_SECRET_ACCESS_KEY: "e",
    AWS_SESSION_TOKEN: "t",
    AWS_REGION: "eu-west-1",
  };
  assert.equal(bucket("s3://my.logs", {}, env).url, "https://s3.eu-west-1.amazonaws.com/my.logs");
  assert.equal(
    bucket("s3://logs", {}, { AWS_ENDPOINT_URL: "http://store.test:9000/" }).url,
    "http://store.test:9000/logs",
  );
  assert.deepEqual(bucket("s3://logs", {}, env).keys, {
    accessKeyId: "E",
    secretAccessKey: "e",
    sessionToken: "t",
  });
  assert.deepEqual(
    bucket("s3://logs", { access_key_id: "S", secret_access_key: "s" }, env).keys,
    { accessKeyId: "S", secretAccessKey: "s", sessionToken: undefined },
  );
  for (const wrong of ["s3://", "s3://key:secret@logs", "s3://logs/../other"]) {
    assert.throws(() => bucket(wrong), { kind: "invalid" });
  }
});

Deno.test("any run of reads through ranges gives the file's own bytes, whether or not the server honours them", async () => {
  const file = Buffer.from(new Uint32Array(250_000).map((_, index) => index).buffer);
  const read = fc.tuple(fc.option(fc.nat(1_100_000), { freq: 2 }), fc.nat(200_000));
  await fc.assert(
    fc.asyncProperty(fc.array(read, { maxLength: 20 }), fc.boolean(), async (reads, honours) => {
      const reader = new RangeReader(({ Range }) => {
        const [from, to] = Range.match(/\d+/g)!.map(Number);
        const headers = new Headers({ "Content-Range": `bytes ${from}-${to}/*` });
        const status = !honours ? 200 : from < file.length ? 206 : 416;
        return Promise.resolve({ status, headers, body: honours ? file.subarray(from, to + 1) : file });
      });
      let offset = 0;
      for (const [jump, length] of reads) {
        offset = jump ?? offset;
        assert.ok(file.subarray(offset, offset + length).equals(await reader.read(offset, length)));
        offset += length;
      }
    }),
    { seed: 8, numRuns: 100 },
  );
});
