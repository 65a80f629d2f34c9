import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import iconv from "iconv-lite";
import { parse } from "smol-toml";
import { editSettings, readSettingsTable } from "../../src/settings/edit.ts";
import { rewriteToml } from "../../src/settings/edit_toml.ts";
import { stationIn } from "../support/server.ts";
import { scratch } from "../support/tools.ts";

const FILE = String.raw`# Radio Example
timezone = "UTC" # the zone
day_start = 05:00:00

[channels.ch1]
# What people see
title = 'On air # 1'   # keep it short
folders = ['rec']
source = { device = "USB", inputs = [1, 2] } # the desk
# Louder on Sundays
gain_db = 3.0 # measured
# bitrate = 128

# The second studio
[channels."ch2"]
folders = [
  "b", # the NAS
]
take = "left"
`;

const plain = (value) => JSON.parse(JSON.stringify(value));

function rewritten(text, edit) {
  const after = plain(parse(text));
  edit(after);
  const result = rewriteToml(text, plain(parse(text)), after);
  assert.deepEqual(plain(parse(result)), after);
  return result;
}

Deno.test("an edit changes the values, applies them, and leaves every other character", async () => {
  using dir = scratch();
  const station = await stationIn(dir.path, FILE);
  await editSettings(station, (table) => {
    const { ch1, ch2 } = table.channels;
    Object.assign(ch1, { title: '朝の "FM" \\ #1', bitrate: 192, gain_db: undefined });
    ch1.source.inputs = [3];
    delete ch2.take;
    table.file_length = "30m";
    table.display = { title: "Example" };
  });
  const expected = FILE.replace("'On air # 1'", String.raw`"朝の \"FM\" \\ #1"`).replace("[1, 2]", "[3]")
    .replace("gain_db = 3.0 # measured", "# $&\nbitrate = 192").replace("05:00:00", '$&\nfile_length = "30m"')
    .replace('take = "left"', '\n[display]\ntitle = "Example"');
  const text = await Deno.readTextFile(station.settingsPath);
  assert.deepEqual(text.split("\n").sort(), expected.split("\n").sort());
  assert.match(text, /bitrate = 192\n(#.*\n)+\n# The second studio\n\[channels."ch2"\]/);
  assert.equal(station.channel("ch1").title, '朝の "FM" \\ #1');
  assert.equal((await readSettingsTable(station)).day_start, "05:00:00");
});

Deno.test("a wrong value is refused with its key, and the file is untouched", async () => {
  using dir = scratch();
  const station = await stationIn(dir.path, FILE);
  await assert.rejects(
    editSettings(station, (table) => table.channels.ch1.bitrate = 100),
    (error) => error.kind === "invalid" && error.details.errors[0].key === "channels.ch1.bitrate",
  );
  assert.equal(await Deno.readTextFile(station.settingsPath), FILE);
  await Deno.writeTextFile(station.settingsPath, `${FILE}half typed`);
  await assert.rejects(editSettings(station, () => {}), {
    kind: "conflict",
    message: /mended first.*line 20/,
  });
});

Deno.test("the file keeps its encoding and its line endings", async () => {
  const text = '# 放送局の設定\r\n[channels.ch1]\r\nfolders = ["rec"]';
  const edited = (title) => `${text}\r\ntitle = "${title}"\r\n`;
  const encoders = [
    (text) => Buffer.from(text),
    (text) => Buffer.from(text.replaceAll("\r\n", "\r")),
    ...["utf8", "utf16le", "utf16be"].map((name) => (text) => iconv.encode(text, name, { addBOM: true })),
    (text) => iconv.encode(text, "utf16le"),
    (text) => iconv.encode(text, "shift_jis"),
  ];
  using dir = scratch();
  const station = await stationIn(dir.path, text);
  const retitle = async (title) => {
    await editSettings(station, (table) => table.channels.ch1.title = title);
    assert.equal(station.channel("ch1").title, title);
    return Buffer.from(await Deno.readFile(station.settingsPath));
  };
  for (const encode of encoders) {
    await Deno.writeFile(station.settingsPath, encode(text));
    assert.deepEqual(await retitle("表ソ①"), encode(edited("表ソ①")));
  }
  assert.equal((await retitle("Café 📻")).toString(), `\uFEFF${edited("Café 📻")}`);
});

Deno.test("a linked file stays linked, with its mode", { ignore: Deno.build.os === "windows" }, async () => {
  using dir = scratch();
  const station = await stationIn(dir.path, FILE);
  await Deno.rename(station.settingsPath, dir.at("real.toml"));
  await Deno.chmod(dir.at("real.toml"), 0o660);
  await Deno.symlink(dir.at("real.toml"), station.settingsPath);
  await editSettings(station, (table) => table.timezone = "Asia/Tokyo");
  assert.match(await Deno.readTextFile(dir.at("real.toml")), /"Asia\/Tokyo" # the zone/);
  assert.equal((await Deno.stat(dir.at("real.toml"))).mode & 0o777, 0o660);
});

Deno.test("edits made at the same moment all arrive", async () => {
  using dir = scratch();
  const station = await stationIn(dir.path, FILE);
  await Promise.all([1, 2, 3].map(() => editSettings(station, (table) => table.channels.ch1.gain_db++)));
  assert.equal(station.settings.channels.ch1.gain_db, 6);
});

Deno.test("a table taken from an array leaves the others' comments with them", () => {
  const text = "[[show]]\nname = 'a' # first\n\n[[show]]\nname = 'b'\n\n[[show]]\nname = 'c' # last\n\n[z]\n";
  assert.equal(
    rewritten(text, ({ show }) => show.splice(1, 1)),
    text.replace("\n[[show]]\nname = 'b'\n", ""),
  );
  assert.equal(
    rewritten(text, ({ show }) => show.push({ name: "d" })),
    text.replace("\n[z]", '\n[[show]]\nname = "d"\n\n[z]'),
  );
});

Deno.test("any run of changes reads back as wanted, and loses no comment", async () => {
  const layouts = [
    "",
    "# c1\na.b = 1 # c2\na.c.a = '''x\n# = [y]\n'''\n[b.c] # c3\n'a' = [ # c4\n 1, # c5\n]",
    "b = { a = { c = 1 } } # c1\r\n[[a]] # c2\r\nb = 1\r\n[a.c]\r\n# c3\r\n[[a]]\r\n[[a.b]]\r\nc = 2\r\n[c]\r\n",
  ];
  const key = fc.constantFrom("a", "b", "c", "d.e ");
  const { value } = fc.letrec((tie) => ({
    table: fc.dictionary(key, tie("value"), { maxKeys: 2 }),
    value: fc.oneof(
      { maxDepth: 2 },
      fc.oneof(fc.integer(), fc.boolean(), fc.string({ unit: "binary-ascii" }), fc.array(fc.nat())),
      tie("table"),
      fc.array(tie("table"), { maxLength: 2 }),
    ),
  }));
  const step = fc.tuple(fc.array(fc.nat(), { maxLength: 3 }), key, fc.option(value));
  await fc.assert(
    fc.property(fc.constantFrom(...layouts), fc.array(step, { maxLength: 5 }), (layout, steps) => {
      const text = steps.reduce((text, [turns, key, value]) =>
        rewritten(text, (place) => {
          for (const turn of turns) {
            const inner = Object.values(place).filter((item) => typeof item === "object");
            place = inner[turn % inner.length] ?? place;
          }
          if (Array.isArray(place)) value === null ? place.shift() : place.push(plain(value));
          else if (value === null) delete place[key];
          else place[key] = plain(value);
        }), layout);
      for (const comment of layout.match(/# c\d/g) ?? []) assert.ok(text.includes(comment), comment);
    }),
    { seed: 5, numRuns: 400 },
  );
});
