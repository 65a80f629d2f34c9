// Invented logs, in the manner of the playout systems they are named after.
import assert from "node:assert/strict";
import { join } from "node:path";
import { ROOT } from "../support/aircheck.ts";
import { read } from "../support/logs.ts";

const EXPECTED = {
  "rivendell/technical.txt": [
    "14T06:00:00 14T06:00:08 010001 001 Legal ID :08 studio-a Log Time Yes",
    "14T06:00:08 14T06:03:20 104233 002 4:44 in the Morning 3:25 studio-a Log Segue Yes",
    "14T06:03:20 14T06:03:50 020510 001 Quay Street Bakery :30 studio-a Log Segue Yes",
    "14T23:58:10 15T00:10:15 104871 001 Last Ferry 12:05 studio-a Log Manual Yes",
  ],
  "zetta/WXYZ-FM 3-14-2016.csv": [
    "14T06:00:04 14T06:03:35.250 3/14/2016 6:00:00 AM Song Paper Boats Mira & the Tide Played",
    "14T06:03:35 14T06:04:05 3/14/2016 6:03:30 AM Spot Spring sale, last days Oak Furniture Played",
    "- - 3/14/2016 6:04:00 AM Spot Dropped spot Oak Furniture Skipped ✗",
    "14T12:00:01 14T12:00:06 3/14/2016 12:00:00 PM Link Noon ID Played",
  ],
  "wideorbit/160314.asp": [
    "14T05:59:58 14T06:00:28 COM DA4411 Riverside Dental AIRED 553201",
    '14T06:00:28 14T06:01:28 COM DA0932 12" Pizza Night AIRED 553377',
    '14T06:01:28 14T06:01:43 PRO DA7001 "Heroes" week promo AIRED',
    "14T06:01:43 14T06:05:25 MUS DA1200 Slow River AIRED",
  ],
  "mairlist/playlist.log": [
    "14T18:00:00 14T18:03:00 START D:\\Audio\\news.mp3 Nachrichten",
    "14T18:03:00 14T18:06:32.480 START D:\\Audio\\1042.mp3 Die Möwen - Über Brücken",
    "14T18:06:31 14T18:06:51 START D:\\Audio\\w17.mp3 Werbung: Gärtnerei Süß",
    "14T18:06:51 14T18:09:58.100 START D:\\Audio\\1077.mp3 Anna Öhl - Straße 9",
  ],
  "stationplaylist/STrack-160314.CSV": [
    "14T00:00:12 14T00:03:53 0 Night Owls Half Past C:\\Music\\a.mp3",
    "14T00:03:51 14T00:07:53 0 Kea Don’t Wait C:\\Music\\b.mp3",
    "14T07:15:00 14T07:15:30 5 Spot Harbour Tyres C:\\Spots\\c.mp3",
  ],
  "workbook/report.xlsx": [
    "14T06:00:04 14T06:00:34 000101 Smith & Sons <spring> Played",
    "14T09:55:50 14T09:59:15 青空商事 Played",
    "14T23:20:00 14T23:20:15 000103 Corner Bakery Skipped ✗",
  ],
  "aps-fixed/APS.LOG": [
    "14T09:55:50 14T09:56:10 前CM 0501859 北都信用金庫 振込のご案内",
    "14T09:56:10 14T09:57:10 P.T 0809382 ｻｸﾗﾔﾂｷﾖｸ 春のｷﾔﾝﾍﾟｰﾝ\n0801458 港観光協会 20秒 三味線篇",
    "- - 時報 0801277 山川時計店 時報",
    "14T10:06:32 14T10:07:12 中CM 0805494 ㈱青葉通信 新生活篇",
    "15T01:30:00 15T01:30:20 後CM 0703117 丸八運輸 深夜便",
  ],
  "aps-csv/housou.csv": [
    "14T07:00:02 14T07:00:22 010001 070000 朝のあいさつ",
    "14T23:59:31 15T00:00:31 010002 235930 天気予報",
    "15T01:30:01 15T01:30:16 010003 013000 深夜のお知らせ",
  ],
};

for (const [path, expected] of Object.entries(EXPECTED)) {
  Deno.test(`${path} is read with nothing set`, async () => {
    const { rows, entries } = read(await Deno.readFile(join(ROOT, "fixtures/asrun", path)), {
      file: path.split("/")[1],
    });
    assert.deepEqual(rows, expected);
    assert.equal(entries.at(-1)!.date, "2016-03-14");
  });
}
