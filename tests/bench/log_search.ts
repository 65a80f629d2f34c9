// A year of as-run logs at 2,000 rows a day: indexing it, and searching it through the API.
import assert from "node:assert/strict";
import { addDays } from "../../src/time/broadcast_day.ts";
import { formatTimeOfDay } from "../../src/time/format.ts";
import { encode } from "../support/logs.ts";
import { serverIn } from "../support/server.ts";
import { scratch } from "../support/tools.ts";
import { each, inTurn, shown, under } from "./measure.ts";

const DAYS = 365;
const ROWS_A_DAY = 2000;
const SPONSORS = [
  "青空商事",
  "みなと食品",
  "ｻｸﾗﾔﾂｷﾖｸ",
  "Harbour Motors",
  "北都信用金庫",
  "Quay Bakery",
  "丸八運輸",
];

/** Shift_JIS in fixed width, the slowest kind to read. */
function dayLog(day: number) {
  const time = (seconds: number) => formatTimeOfDay(seconds * 1000).replaceAll(":", "");
  const rows = Array.from({ length: ROWS_A_DAY }, (_, row) => {
    const [start, cart] = [5 * 3600 + row * 43, String((day * 7919 + row * 104_729) % 1e7).padStart(7, "0")];
    const title = row === 1000 ? "ｸﾘｽﾏｽ ｾｰﾙ" : `新生活応援キャンペーン 第${row % 40}篇`;
    return `前CM  ${time(start)} ${time(start + 30)} ${cart} ${SPONSORS[row % SPONSORS.length]} ${title}\r\n`;
  });
  return encode(rows.join(""), "cp932");
}

/** The time to index the year, the serving thread's longest pause meanwhile, and the time of each search. */
async function measure(logs: string) {
  using dir = scratch();
  await using server = await serverIn(
    dir.path,
    `timezone = "Asia/Tokyo"\nday_start = "05:00:00"\n[channels.ch1]\nfolders = ["rec"]\nlogs = [{ name = "CM", folder = "${logs}" }]\n`,
  );
  async function search(q: string, expected: number) {
    const startMs = performance.now();
    const query = new URLSearchParams({ q, from: "2015-01-01", to: "2015-12-31" });
    const { total } = await (await fetch(`${server.url}/api/channels/ch1/logs/search?${query}`)).json();
    assert.equal(total, expected);
    return performance.now() - startMs;
  }

  let [tickMs, longestPauseMs] = [performance.now(), 0];
  const ticker = setInterval(() => {
    longestPauseMs = Math.max(longestPauseMs, performance.now() - tickMs);
    tickMs = performance.now();
  }, 5);
  const indexMs = await search("くりすます", DAYS).finally(() => clearInterval(ticker));
  return {
    indexSeconds: indexMs / 1000,
    longestPauseMs,
    dailyMs: await search("クリスマス セール", DAYS),
    everyRowMs: await search("ｃｍ", DAYS * ROWS_A_DAY),
  };
}

/** Each turn has a fresh server with no index. */
export async function logSearch() {
  using logs = scratch();
  for (let day = 0; day < DAYS; day++) {
    await Deno.writeFile(logs.at(`CM${addDays("2015-01-01", day).replaceAll("-", "")}.txt`), dayLog(day));
  }
  const [turns] = await inTurn([() => measure(logs.path)]);
  return [
    shown("Index a year of logs, 730,000 rows", each(turns, "indexSeconds"), "s"),
    shown("The server's longest pause meanwhile", each(turns, "longestPauseMs"), "ms"),
    under("Search the year, a match a day", each(turns, "dailyMs"), 1000, "ms"),
    under("Search the year, every row a match", each(turns, "everyRowMs"), 1000, "ms"),
  ];
}
