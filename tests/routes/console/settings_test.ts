import assert from "node:assert/strict";
import { adminOf } from "../../support/admin.ts";
import { serverIn } from "../../support/server.ts";
import { scratch } from "../../support/tools.ts";

const FILE = `# Radio Example
[channels.air]
folders = ["air"] # the fast disk
source = { tone = true }
format = "wav"

[channels.old]
folders = ["old"]
`;

async function openSettings() {
  const stack = new AsyncDisposableStack();
  const dir = stack.use(scratch());
  const server = stack.use(await serverIn(dir.path, FILE));
  const admin = adminOf(server);
  const send = async (method: string, path: string, json?: unknown) =>
    await (await admin.send(method, path, json)).json();
  return {
    path: dir.at("aircheck.toml"),
    send,
    patch: (values) => send("PATCH", "/api/settings", values),
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

Deno.test("everyday settings are saved in the file, applied at once and noted in the audit trail", async () => {
  await using site = await openSettings();
  const { settings } = await site.patch({ "channels.old.title": "<b>Old</b>", "channels.air.bitrate": 192 });
  const find = (key) => settings.find((setting) => setting.key === key);
  assert.partialDeepStrictEqual(find("channels.air.bitrate"), {
    value: 192,
    default: 128,
    type: "number",
    choices: [32, 320],
  });
  assert.partialDeepStrictEqual(find("file_length"), {
    value: null,
    default: "1h",
    type: "string",
    choices: null,
  });
  assert.equal((await site.send("GET", "/api/channels/old")).title, "<b>Old</b>");
  assert.equal(
    await Deno.readTextFile(site.path),
    `${FILE.replace('"wav"\n', "$&bitrate = 192\n")}title = "<b>Old</b>"\n`,
  );
  await site.patch({ "channels.old.title": null, "channels.air.bitrate": null, "display.title": null });
  assert.equal(await Deno.readTextFile(site.path), FILE);
  const { entries } = await site.send("GET", "/api/audit?search=bitrate");
  assert.deepEqual(entries.map(({ detail }) => detail), [
    "channels.air.bitrate: 192 → default",
    "channels.air.bitrate: default → 192",
  ]);
});

Deno.test("commands, paths and sources cannot be set, and one wrong value saves none", async () => {
  await using site = await openSettings();
  const fileOnly = [
    "channels.air.source.command",
    "channels.air.source.url",
    "channels.air.source",
    "channels.air.folders",
    "channels.air.logo",
    "channels.old.source.device",
    "channels.old.keep_days",
    "channels.new.title",
    "display.stylesheet",
    "state_dir",
    "__proto__.title",
  ];
  for (const key of fileOnly) {
    assert.equal((await site.patch({ "display.title": "x", [key]: "x" })).status, 403, key);
  }
  const { errors } = await site.patch({ "display.title": "x", "channels.air.gain_db": 99 });
  assert.deepEqual(errors, [{ key: "channels.air.gain_db", message: "must be at most 40" }]);
  assert.equal(await Deno.readTextFile(site.path), FILE);
});

Deno.test("a file that was edited by hand is applied on request, unless it is wrong", async () => {
  await using site = await openSettings();
  await Deno.writeTextFile(site.path, `${FILE}titel = "By hand"`);
  assert.match((await site.send("POST", "/api/settings/reload")).detail, /Did you mean title/);
  await Deno.writeTextFile(site.path, `${FILE}title = "By hand"`);
  await site.send("POST", "/api/settings/reload");
  assert.equal((await site.send("GET", "/api/channels/old")).title, "By hand");
});
