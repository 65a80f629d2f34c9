import assert from "node:assert/strict";
import { levelsPath } from "../../src/archive/levels_path.ts";
import { openStore } from "../../src/archive/stores/open_store.ts";
import { readWhole } from "../../src/archive/stores/store.ts";
import { writeWhole } from "../../src/files/write_whole.ts";
import { adminOf } from "../support/admin.ts";
import { ONE_CHANNEL } from "../support/archive.ts";
import { gapsOf, grow, nameAt, playsSignal, record } from "../support/replicas.ts";
import { serverIn, stationIn } from "../support/server.ts";
import { scratch, testWith, until } from "../support/tools.ts";

const TOKEN = "a-token-of-some-length";
const reader = (url: string, more = "") => `timezone = "UTC"\n[channels.far]\nfolders = ["${url}"]\n${more}`;

testWith(
  ["ffmpeg"],
  "a peer's channel plays as our own, whatever its folders, zone and pattern, and as it grows",
  async () => {
    using there = scratch();
    using here = scratch();
    await record(there.at("made"), [0, 9], [9, 18], [18, 21]);
    const moves = [[0, "one/01.01.15/210000.mp3"], [9, "two/20150101210009.mp3"], [
      18,
      "two/x/朝 #1 20150101210018.mp3",
    ]] as const;
    for (const [at, path] of moves) {
      await writeWhole(
        there.at(path),
        await Deno.readFile(there.at("made", nameAt(at))),
      );
    }
    await writeWhole(there.at("two", levelsPath("20150101210009.mp3")), "levels");
    await using server = await serverIn(
      there.path,
      `timezone = "Asia/Tokyo"\n[channels.ch1]\nfolders = ["one", "two"]\npattern = "%d.%m.%y/%H%M%S"`,
    );
    const channel = (await stationIn(here.path, reader(`${server.url}/ch1/`))).channel("far");
    assert.ok(await playsSignal(channel, 0, 21));
    await grow(there.at("made"), 18, 21, 24);
    await Deno.writeFile(there.at(moves[2][1]), await Deno.readFile(there.at("made", nameAt(18))));
    await until("the new audio", () => playsSignal(channel, 0, 24));
    const [store] = channel.catalog.stores;
    assert.equal(
      new TextDecoder().decode(await readWhole(store, levelsPath("20150101210009.mp3"))),
      "levels",
    );
    assert.equal(await store.stat(levelsPath("20150101210000.mp3")), undefined);
    await assert.rejects(store.remove("20150101210009.mp3"), /read-only/);
  },
);

testWith(
  ["ffmpeg"],
  "a closed server needs a token or a password, and a changed token takes effect on reload",
  async () => {
    using there = scratch();
    using here = scratch();
    await record(there.at("rec"), [0, 3]);
    await using server = await serverIn(
      there.path,
      `${ONE_CHANNEL}[server]\naccess = "users"\nexport = false\npeer_tokens = ["${TOKEN}"]`,
    );
    const url = `${server.url}/ch1`;
    const station = await stationIn(here.path, reader(url, '[peers]\ntoken = "wrong"'));
    const [{ reason }] = await station.channel("far").catalog.unreachable();
    assert.equal(reason, `${url} answered 401: set peers.token to one of its server.peer_tokens`);
    await Deno.writeTextFile(
      here.at("aircheck.toml"),
      reader(url, `[peers]\ntoken = "wrong"\ntokens = { "${server.url}" = "${TOKEN}" }`),
    );
    await station.reload();
    assert.ok(await playsSignal(station.channel("far"), 0, 3));

    const { name, password } = adminOf(server);
    const signedIn = openStore(url.replace("//", `//${name}:${encodeURIComponent(password)}@`), {});
    assert.equal(signedIn.location, url);
    assert.equal((await signedIn.list("")).length, 2);
    // A stored file is a download, and those are turned off.
    await assert.rejects(signedIn.stat(nameAt(0)), /answered 403/);
  },
);

testWith(
  ["ffmpeg"],
  "a peer gives only its own recordings: no other file, and nothing of its own peers",
  async () => {
    using dir = scratch();
    await record(dir.at("rec"), [0, 3]);
    await record(dir.at("more"), [3, 6]);
    await Deno.writeTextFile(dir.at("rec", "notes.txt"), "private");
    await using server = await serverIn(dir.path, ONE_CHANNEL);
    const { station } = server.services;
    const inACircle = `timezone = "UTC"
[channels.ch1]
folders = ["rec", "${server.url}/ch2"]
[channels.ch2]
folders = ["more", "${server.url}/ch1"]`;
    await Deno.writeTextFile(dir.at("aircheck.toml"), inACircle);
    await station.reload();
    assert.deepEqual(await gapsOf(station.channel("ch1"), 0, 6), []);
    const files = `${server.url}/api/channels/ch1/files`;
    assert.deepEqual(await (await fetch(files)).json(), { version: 1, timezone: "UTC", files: [nameAt(0)] });
    for (const name of ["notes.txt", "..%2Faircheck.toml", nameAt(3)]) {
      assert.equal((await (await fetch(`${files}/${name}`)).json()).status, 404);
    }
  },
);

Deno.test("something that is not an aircheck channel is named as such, and a redirect is not followed", async () => {
  const asked: string[] = [];
  await using other = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    asked.push(new URL(url).pathname);
    if (url.includes("moved")) {
      return new Response(null, { status: 302, headers: { Location: "/elsewhere" } });
    }
    return Response.json({ version: 1, timezone: "UTC", files: ["../20150101120000.mp3"] });
  });
  const at = (path: string) => openStore(`http://127.0.0.1:${other.addr.port}${path}`, {});
  await assert.rejects(at("/ch1").list(""), /does not answer as a channel of aircheck does/);
  await assert.rejects((await at("/ch1").open("a.mp3")).read(0, 9), /does not answer as a channel/);
  await assert.rejects(at("/under/moved").list(""), /answered 302: it points to \/elsewhere/);
  assert.equal(asked.at(-1), "/under/api/channels/moved/files");
  assert.throws(() => at("/"), /names no channel/);
});

Deno.test("settings that could not work are refused with their key", async () => {
  using dir = scratch();
  const recorded = `${ONE_CHANNEL}source = { tone = true }\n`;
  const faults = {
    [`${ONE_CHANNEL}heal_from = ["b"]`]: /ch1\.heal_from: needs a source/,
    [`${recorded}heal_from = ["http://rec-b.test:8080"]`]: /ch1\.heal_from: .* names no channel/,
    [`${recorded}ship = { to = "http://rec-b.test/ch1" }`]: /ship\.to: must be a folder or s3/,
    [`${ONE_CHANNEL}source = { mirror = ["rec"] }`]: /source\.mirror: names one of the channel's own folders/,
    [`${ONE_CHANNEL}[backup]\nevery_days = 2`]: /backup\.every_days: needs dest/,
    [`${ONE_CHANNEL}[backup]\nchannels = ["ch2"]`]: /backup\.channels: names ch2/,
    [`${ONE_CHANNEL}[s3]\naccess_key_id = "A"`]: /s3: must have both/,
  };
  for (const [toml, message] of Object.entries(faults)) {
    await assert.rejects(stationIn(dir.path, toml), message);
  }
});
