import assert from "node:assert/strict";
import { parse } from "csv-parse/sync";
import { formatCsv } from "../../src/files/csv.ts";
import { safeName } from "../../src/files/safe_name.ts";
import { writeWhole } from "../../src/files/write_whole.ts";
import { redact } from "../../src/base/log.ts";
import { scratch } from "../support/tools.ts";

Deno.test("a file appears whole or not at all, and replaces another only when told to", async () => {
  using dir = scratch();
  await writeWhole(dir.at("a"), "first");
  await assert.rejects(writeWhole(dir.at("a"), "second"), /already exists/);
  const failing = (function* () {
    yield new Uint8Array(10);
    throw new Error("the source broke");
  })();
  await assert.rejects(writeWhole(dir.at("a"), failing, { overwrite: true }), /the source broke/);
  assert.deepEqual([...Deno.readDirSync(dir.path)].map(({ name }) => name), ["a"]);
  assert.equal(await Deno.readTextFile(dir.at("a")), "first");
});

Deno.test("any text becomes one name that Windows accepts", () => {
  assert.deepEqual(
    ["../../etc", "a:b*c?", "CON.txt", "end. ", "", "朝の番組"].map((text) => safeName(text)),
    ["_._.._etc", "a_b_c_", "_CON.txt", "end_", "_", "朝の番組"],
  );
  assert.equal(safeName("あ".repeat(100), 10), "あああ");
});

Deno.test("a spreadsheet sees text in every cell", () => {
  const csv = formatCsv([["=1+1", " @x", 'say "hi", then\nstop', -3, null]]);
  assert.deepEqual(parse(csv, { bom: true }), [["'=1+1", "' @x", 'say "hi", then\nstop', "-3", ""]]);
});

Deno.test("the log hides passwords in URLs", () => {
  assert.equal(
    redact("lost http://dj:p@ss@studio/air?passphrase=x&a=1"),
    "lost http://dj:***@studio/air?passphrase=***&a=1",
  );
});
