// The sample logs that lie beside the checkout, as they are and as people save them again.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import { formatEntry } from "../../src/asrun/entry.ts";
import { aircheck } from "../support/aircheck.ts";
import { encode, read } from "../support/logs.ts";
import { scratch, testWith } from "../support/tools.ts";

const SAMPLES = Deno.env.get("AIRCHECK_ASRUN") ?? "";
const NEEDS = [{ AIRCHECK_ASRUN: existsSync(join(SAMPLES, "expected.json")) }];

const expectations = () => Object.entries(JSON.parse(Deno.readTextFileSync(join(SAMPLES, "expected.json"))));

function check(entries, expected, label: string) {
  assert.deepEqual(
    entries.map(({ from, to }) => [from, to]),
    expected.map(({ from, to }) => [from, to]),
    label,
  );
  entries.forEach(({ text }, at) => assert(text.includes(expected[at].text_contains), `${label}: ${text}`));
}

testWith(NEEDS, "each sample gives its expected entries with only a name and a folder", async () => {
  using dir = scratch();
  const logs = expectations().map(([name]) =>
    `[[channels.ch1.logs]]\nname = "${name}"\nfolder = '${join(SAMPLES, name)}'\n`
  );
  await Deno.writeTextFile(
    dir.at("aircheck.toml"),
    `timezone = "Asia/Tokyo"\nday_start = "05:00:00"\n[channels.ch1]\nfolders = ["rec"]\n${logs.join("")}`,
  );
  const { code, stdout, stderr } = await aircheck(["logs", "ch1", "2015-01-01", "--json"], { cwd: dir.path });
  assert.equal(code, 0, stderr);
  for (const [name, expected] of expectations()) {
    check(JSON.parse(stdout).filter(({ log }) => log === name), expected, name);
  }
});

/** What Excel does to cells that it takes for numbers, times and dates. */
function throughExcel(text: string) {
  return text.replace(/(\d{4})-0?(\d+)-0?(\d+)(?= \d)/g, "$2/$3/$1").replace(/(?<![\d:])0(\d:\d\d:)/g, "$1")
    .replace(/"([^",]*)"(?=[,\r\n])(?<=(?:^|[,\n\uFEFF])"[^",]*")/g, "$1");
}

/** What Excel makes of a fixed-width file: columns, with the zeros in front dropped. */
function asColumns(text: string) {
  return text.split("\r\n").map((line) => {
    const [, kind, start = "", end = "", rest] = /^(\S*) *(?:0?(\d{5,6}) )?(?:0?(\d{5,6}))? *(.*)$/.exec(
      line,
    )!;
    return [kind, start, end, rest].join(",");
  }).join("\r\n");
}

testWith(NEEDS, "each sample gives the same after Notepad or Excel has saved it again", () => {
  for (const [name, expected] of expectations()) {
    const [{ name: file }] = Deno.readDirSync(join(SAMPLES, name));
    const encoding = { sjis: "cp932", utf16: "utf-16", cp1252: "cp1252" }[name.split("-")[0]] ?? "utf-8";
    const text = iconv.decode(Deno.readFileSync(join(SAMPLES, name, file)), encoding);
    const texts = [
      text,
      text.replace(/\r?\n/g, "\r"),
      throughExcel(text),
      ...name.includes("fixed") ? [asColumns(text)] : [],
    ];
    for (const saved of texts) {
      const ansi = /[\u3000-\uffef]/.test(saved) ? "cp932" : "cp1252";
      for (
        const [mark, to] of [["", "utf-8"], ["\uFEFF", "utf-8"], ["\uFEFF", "utf-16le"], [
          "\uFEFF",
          "utf-16be",
        ], ["", ansi]]
      ) {
        const entries = read(encode(mark + saved, to), { file }).entries.filter(({ date }) =>
          date === "2015-01-01"
        );
        check(
          entries.map((entry) => formatEntry({ ...entry, log: name, file }, "Asia/Tokyo")),
          expected,
          `${name} as ${to}: ${saved}`,
        );
      }
    }
  }
});
