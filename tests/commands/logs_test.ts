import assert from "node:assert/strict";
import { aircheck } from "../support/aircheck.ts";
import { ONE_LOG, writeFiles } from "../support/logs.ts";
import { scratch } from "../support/tools.ts";

Deno.test("logs prints, searches, explains and reports, and its exit code tells what went wrong", async () => {
  using dir = scratch();
  await writeFiles(dir.path, {
    "aircheck.toml": ONE_LOG,
    "logs/20150101.csv": "095550,095610,Bakery 100%s\n095660,095700,Garage\n253000,,Night \x1b[31mbakery\n",
    "logs/a.txt": "Log for 03/04/2015\n10:00:00 Bakery\n",
  });
  const logs = (...args: string[]) => aircheck(["logs", ...args], { cwd: dir.path });

  const day = await logs("ch1", "2015-01-01");
  assert.deepEqual([day.code, day.stdout.split("\n")], [0, [
    "2015-01-01 09:55:50 09:56:10  CM  Bakery 100%s",
    "2015-01-01 ??:??:??           CM  Garage",
    "2015-01-01 25:30:00           CM  Night bakery",
    "",
  ]]);
  assert.equal(day.stderr, "warning: CM, 20150101.csv, line 2: 095660 is not a possible time.\n");

  const year = await logs("ch1", "2015-01-01", "--to", "2015-12-31", "--search", "ＮＩＧＨＴ", "--json");
  assert.deepEqual(JSON.parse(year.stdout), [{
    log: "CM",
    from: "2015-01-02T01:30:00+09:00",
    to: null,
    text: "Night bakery",
  }]);
  assert.equal(year.code, 2);
  assert.match(year.stderr, /error: CM, a.txt, line 1: 03\/04\/2015 can be .* Set date_order/);

  const report = await logs(
    "ch1",
    "2015-01-01",
    "--search",
    "night",
    "--report",
    "--url",
    "https://logger.example/",
  );
  assert.match(
    report.stdout,
    /Night bakery,missing,https:\/\/logger.example\/ch1\/2015-01-02T01:30:00,\r\n$/,
  );
  assert.match(
    (await logs("ch1", "2015-01-01", "--explain")).stdout,
    /shape +comma\n +start +{ column = 1 }/,
  );

  const unknown = await logs("ch1", "2015-01-01", "--log", "News");
  assert.deepEqual([unknown.code, unknown.stderr], [2, 'aircheck: ch1 has no as-run log "News". Logs: CM\n']);
});
