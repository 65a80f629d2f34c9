import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { globSync } from "node:fs";
import { describeCards } from "../../../src/station/preview/cards.ts";
import { adminOf, listenerOf } from "../../support/admin.ts";
import { serverIn } from "../../support/server.ts";
import { run, scratch, testWith, until } from "../../support/tools.ts";

const PATH = "/api/settings/channels";
const CHANNELS = `
[channels.old] # AirRec's archive
folders = ["rec/archive"]
[channels.piped]
folders = ["elsewhere/piped"]
source = { command = ["cat"] }
`;
const TOML = `state_dir = "rec/state"\n[console]\nroots = ["rec", "second"]\n${CHANNELS}`;
const TONE = { id: "fm", source: { tone: true } };

async function rig(toml = TOML) {
  const stack = new AsyncDisposableStack();
  const dir = stack.use(scratch());
  const server = stack.use(await serverIn(dir.path, toml));
  const admin = adminOf(server);
  const ask = async (method: string, path: string, json?: unknown) => {
    const response = await admin.send(method, path, json);
    return { ...await response.json(), status: response.status };
  };
  return Object.assign(stack, {
    dir,
    server,
    admin,
    ask,
    text: () => Deno.readTextFile(dir.at("aircheck.toml")),
  });
}

Deno.test("a channel is added, moved and removed while the server runs, and its audio stays", async () => {
  await using site = await rig();
  const { ask, dir, server } = site;
  const recordings = (root: string) => globSync(`${dir.at(root, "fm")}/**/*.mp3`);
  assert.equal((await ask("POST", PATH, { ...TONE, title: 'FM "1"\n[x]', keep_days: 30 })).status, 201);
  await until("a recording", () => recordings("rec").length > 0);
  assert.equal(server.services.station.channel("fm").title, 'FM "1"\n[x]');

  const moved = await ask("PATCH", `${PATH}/fm`, { root: dir.at("second") });
  assert.deepEqual(moved.channels.at(-1).folders, [dir.at("second", "fm"), dir.at("rec", "fm")]);
  assert(moved.roots[0].free_bytes > 0 && moved.roots[0].bytes_per_day >= 1_382_400_000);
  await until("a recording in the new place", () => recordings("second").length > 0);

  assert.equal((await ask("DELETE", `${PATH}/fm`)).status, 200);
  assert.equal(await site.text(), TOML);
  assert.deepEqual(server.services.recording.status().map(({ id }) => id), ["piped"]);
  assert(recordings("rec").length > 0 && recordings("second").length > 0);

  const again = await ask("POST", PATH, { ...TONE, keep_days: 1 });
  assert.deepEqual([again.status, again.folder_in_use], [409, dir.at("rec", "fm")]);
  assert.equal((await ask("POST", PATH, { ...TONE, reuse_folder: true })).status, 201);
  const { entries } = await ask("GET", "/api/audit?search=fm");
  assert.deepEqual(entries.map(({ action }) => action).reverse(), [
    "channel-add",
    "channel-change",
    "channel-remove",
    "channel-add",
  ]);
});

Deno.test("the browser can name no command, no file and no folder of its own", async () => {
  await using site = await rig();
  const { ask, dir } = site;
  await Deno.mkdir(dir.at("outside"));
  await Deno.symlink(dir.at("outside"), dir.at("rec", "linked"));
  await Deno.symlink(dir.at("unmade"), dir.at("rec", "dangling"));
  await Deno.symlink(dir.at("elsewhere"), dir.at("second"));
  const file = dir.at("outside", "a.mp3");
  const urls = [
    `file://${file}`,
    file,
    `concat:${file}|${file}`,
    `cache:file://${file}`,
    `subfile,,start,0,end,0,,:${file}`,
    `hls+file://${file}`,
    `async://${file}`,
    `unix://${file}`,
    "pipe://0",
    `ht\ntp://${file}`,
    `http://${file}`,
    "rtmp://127.0.0.1/a swfVfy=1",
  ];
  for (const url of urls) {
    assert.match((await ask("POST", PATH, { ...TONE, source: { url } })).detail, /must begin with http/, url);
    assert.equal((await ask("POST", "/api/settings/preview", { url })).status, 400, url);
  }
  const refused: [object, RegExp][] = [
    [{ source: { command: ["true"] } }, /command/],
    [{ source: { mirror: [dir.at("outside")] } }, /mirror/],
    [{ folders: [dir.at("outside")] }, /folders/],
    [{ id: "../outside" }, /letters/],
    [{ id: "__proto__" }, /letters/],
    [{ id: "nul" }, /Windows/],
    [{ id: "api" }, /reserved/],
    [{ id: "OLD" }, /already a channel/],
    [{ root: dir.at("outside") }, /only within/],
    [{ root: `${dir.at("rec")}/../outside` }, /only within/],
    [{ id: "linked" }, /a link/],
    [{ id: "dangling" }, /a link/],
    [{ id: "Archive" }, /overlaps channels.old.folders/],
    [{ id: "state" }, /overlaps state_dir/],
    [{ bitrate: 7 }, /bitrate/],
  ];
  for (const [change, reason] of refused) {
    assert.match((await ask("POST", PATH, { ...TONE, reuse_folder: true, ...change })).detail, reason);
  }
  for (const id of ["old", "piped"]) {
    assert.equal((await ask("PATCH", `${PATH}/${id}`, { source: { tone: true } })).status, 403);
  }
  assert.equal((await ask("DELETE", `${PATH}/constructor`)).status, 404);
  assert.equal((await ask("PATCH", "/api/settings", { "console.roots": dir.path })).status, 403);
  for (const path of [PATH, "/api/settings/cards"]) {
    const response = await listenerOf(site.server).fetch(path);
    await response.body?.cancel();
    assert.equal(response.status, 403);
  }
  assert.equal(await site.text(), TOML);
  assert.deepEqual([...Deno.readDirSync(dir.at("outside"))], []);
});

Deno.test("a root that is a link to another channel's archive gives no way into it", async () => {
  await using site = await rig();
  await Deno.symlink(site.dir.at("rec"), site.dir.at("second"));
  const answer = await site.ask("POST", PATH, { ...TONE, id: "archive", root: site.dir.at("second") });
  assert.match(answer.detail, /overlaps channels.old.folders/);
});

Deno.test("with no console.roots the console manages no channels, as before", async () => {
  await using site = await rig(CHANNELS);
  const answers = [
    await site.ask("POST", PATH, TONE),
    await site.ask("DELETE", `${PATH}/old`),
    await site.ask("POST", "/api/settings/preview", { url: `${site.server.url}/healthz` }),
  ];
  for (const { status, detail } of answers) assert(status === 403 && detail.includes("console.roots"));
});

Deno.test("a stream that fails says why, and its password is shown nowhere", async () => {
  await using site = await rig();
  await using refusing = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(null, { status: 401 }),
  );
  const url = `http://aiko:hunter2@127.0.0.1:${refusing.addr.port}/air.mp3`;
  // More than may be open at once, so each must have given its place back.
  for (let count = 0; count < 6; count++) {
    const lines = await (await site.admin.send("POST", "/api/settings/preview", { url })).text();
    assert.match(JSON.parse(lines.trim().split("\n").at(-1)!).error, /answers 401/);
  }
  const shown = [
    await site.ask("POST", PATH, { id: "web", source: { url } }),
    await site.ask("GET", "/api/audit"),
  ];
  for (const json of shown) assert.match(JSON.stringify(json), /aiko:\*\*\*@/);
  assert.doesNotMatch(JSON.stringify(shown), /hunter2/);
  await site.ask("PATCH", `${PATH}/web`, { title: "Web" });
  assert.equal(site.server.services.station.settings.channels.web.source.url, url);
  await site.ask("DELETE", `${PATH}/web`);
});

testWith(
  ["ffmpeg", { linux: Deno.build.os === "linux" }],
  "a stream that sends a playlist cannot have ffmpeg play this machine's files",
  async () => {
    await using site = await rig();
    const file = site.dir.at("private.mp3");
    await run("ffmpeg", ["-f", "lavfi", "-i", "sine=d=1", file]);
    const [sender, probe] = [createSocket("udp4"), createSocket("udp4")];
    for (const socket of [sender, probe]) await once(socket.bind(0, "127.0.0.1"), "listening");
    const { port } = probe.address();
    await once(probe.close(), "close");
    const playlist = `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nfile:${file}\n#EXT-X-ENDLIST\n`;
    const url = `udp://127.0.0.1:${port}?timeout=2000000&localaddr=127.0.0.1`;
    site.defer(() => void sender.close());
    const answer = (await site.admin.send("POST", "/api/settings/preview", { url })).text();
    const bound = `:${port.toString(16).toUpperCase().padStart(4, "0")} `;
    await until("ffmpeg to listen", () => Deno.readTextFileSync("/proc/net/udp").includes(bound));
    sender.send(playlist + "#\n".repeat(3000), port, "127.0.0.1");
    const lines = await answer;
    assert.doesNotMatch(lines, /"audio"/);
    assert.match(lines, /whitelist|Invalid argument/);
  },
);

Deno.test("a card keeps the name that its channels use, and is not metered where that could lock them out", () => {
  const card = (name: string, inputs: number) => ({ name, inputs, hostApi: "ALSA", sampleRate: 48000 });
  const cards = [card("Scarlett: USB Audio (hw:1,0)", 8), card("PCH: Analog (hw:0,0)", 2), card("pulse", 32)];
  const channels = { a: { source: { device: "scarlett", inputs: [3] } }, b: { source: { device: "Held" } } };
  assert.deepEqual(
    describeCards(cards, { channels }).map(({ device, inputs, has_meters }) => [device, inputs, has_meters]),
    [["scarlett", 8, false], ["PCH: Analog", 2, true], ["pulse", null, true], ["Held", null, false]],
  );
});
