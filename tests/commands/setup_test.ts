import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { request } from "node:http";
import { editedText } from "../../src/settings/edit.ts";
import { addChannel } from "../../src/settings/edit_channels.ts";
import { firstSettings } from "../../src/settings/edit_first.ts";
import { parseSettings } from "../../src/settings/load.ts";
import { aircheck, launchAircheck } from "../support/aircheck.ts";
import { scratch, until } from "../support/tools.ts";

const ANSWERS = {
  title: "FM みなと",
  timezone: "Asia/Tokyo",
  network: false,
  channel: { id: "fm", source: { tone: true as const }, keep_days: 30 },
  admin: { name: "aiko", password: "correct horse" },
};

function statusOf(url: string, body: unknown, headers = {}) {
  return new Promise((resolve, reject) => {
    request(url, { method: body ? "POST" : "GET", headers, agent: false }, (response) => {
      response.resume().on("end", () => resolve(response.statusCode));
    }).on("error", reject).end(JSON.stringify(body));
  });
}

Deno.test("setup answers only its own link and page, saves nothing wrong, and works once", async () => {
  using dir = scratch();
  await using setup = launchAircheck(["setup", "--port", "0", "--root", "audio"], { cwd: dir.path });
  const [, url, secret] = await until(
    "the link",
    () => /(http:\/\/127\.0\.0\.1:\d+)\/#(\S+)\n/.exec(setup.output()),
  );
  const finish = `${url}/api/first-run?secret=${secret}`;
  for (const query of ["", "?secret=", "?secret=guess"]) {
    assert.equal(await statusOf(`${url}/api/first-run${query}`, ANSWERS), 403);
    assert.equal(await statusOf(`${url}/api/settings/preview${query}`, { url }), 403);
    for (const name of ["cards", "channels"]) {
      assert.equal(await statusOf(`${url}/api/settings/${name}${query}`, undefined), 403);
    }
  }
  for (
    const headers of [{ Origin: "http://other.test" }, { "Sec-Fetch-Site": "same-site" }, {
      Host: "other.test",
    }]
  ) {
    assert.equal(await statusOf(finish, ANSWERS, headers), 403);
  }
  const wrongs = [
    { timezone: "Mars" },
    { title: " " },
    { admin: { name: "a:b", password: "correct horse" } },
    { admin: { name: "aiko", password: "short" } },
    { channel: { id: "fm", source: { command: ["true"] } } },
    { channel: { ...ANSWERS.channel, id: "api" } },
  ];
  for (const wrong of wrongs) assert.equal(await statusOf(finish, { ...ANSWERS, ...wrong }), 400);
  assert(!existsSync(dir.at("aircheck.toml")));

  assert.equal(await statusOf(finish, ANSWERS), 204);
  assert.equal(await setup.listening(), url);
  assert.equal(await statusOf(finish, ANSWERS), 401);
  assert.equal(await statusOf(`${url}/api/session`, ANSWERS.admin), 200);
  await until("its folder", () => existsSync(dir.at("audio", "fm")));
  assert.equal((await setup.stop()).code, 0);

  const second = await aircheck(["setup", "--port", "0"], { cwd: dir.path });
  assert(second.code === 1 && second.stderr.includes("already exists"));
});

Deno.test("a channel that is added later does not take over the first one's switched-off keys", async () => {
  using dir = scratch();
  const path = dir.at("aircheck.toml");
  const first = await firstSettings({ path, roots: [dir.at("rec")], port: 0 }, ANSWERS);
  const text = await editedText(
    first,
    path,
    (table, file) => addChannel(table, file, { id: "am", source: { tone: true } }),
  );
  const { fm, am } = parseSettings(text.replace(/^#(?=\S)/gm, ""), path).channels;
  assert.deepEqual([fm.keep_min_days, am.keep_min_days], [90, 0]);
});

Deno.test("the first file keeps its comments, and is open to the network only with sign-in", async () => {
  using dir = scratch();
  const places = { path: dir.at("aircheck.toml"), roots: [dir.at("rec")], port: 8123 };
  for (const [network, host, access] of [[false, "127.0.0.1", "open"], [true, "0.0.0.0", "users"]] as const) {
    const text = await firstSettings(places, { ...ANSWERS, network });
    const { server, channels, display, timezone } = parseSettings(
      text.replace(/^#(?=\S)/gm, ""),
      places.path,
    );
    assert.deepEqual([server.host, server.access, server.port], [host, access, 8123]);
    assert.deepEqual([display.title, timezone, Object.keys(channels)], ["FM みなと", "Asia/Tokyo", ["fm"]]);
    assert.equal(channels.fm.keep_days, 30);
    assert.match(text, /^folders = \["rec\/fm"\]$/m);
  }
});
