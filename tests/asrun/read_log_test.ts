import assert from "node:assert/strict";
import * as fc from "fast-check";
import { cases, encode, read, TOKYO } from "../support/logs.ts";

const MIDNIGHT = { calendar: { ...TOKYO, dayStartMs: 0 } };
const NAMELESS = { file: "log.txt" };
const AB = ["01T09:55:50 01T09:56:10 A", "01T10:00:00 01T10:03:20 B"];
const AB_OPEN = ["01T09:55:50 - A", "01T10:00:00 - B"];

Deno.test("every way of writing a time is read", () => {
  const times = {
    "095550": "01T09:55:50",
    "95550": "01T09:55:50",
    "095550.25": "01T09:55:50.250",
    "9:55:50": "01T09:55:50",
    "9:55": "01T09:55:00",
    "09:55:50.5": "01T09:55:50.500",
    "09:55:50,125": "01T09:55:50.125",
    "09:55:50:12": "01T09:55:50",
    "9.55.50": "01T09:55:50",
    "9:55:50 PM": "01T21:55:50",
    "9:55:50\u202fp.m.": "01T21:55:50",
    "9:55p": "01T21:55:00",
    "12:05:00 AM": "02T00:05:00",
    "12:05:00 PM": "01T12:05:00",
    "午後2時5分7秒": "01T14:05:07",
    "２５：３０：００": "02T01:30:00",
    "０９５５５０": "01T09:55:50",
    "285959": "02T04:59:59",
    "04:59:59": "02T04:59:59",
    "0.413773148": "01T09:55:50",
    "1900/1/1 1:30:00": "02T01:30:00",
    "20150101095550": "01T09:55:50",
    "2015-01-01T00:55:50Z": "01T09:55:50",
    "2015-01-01 09:55:50+09:00": "01T09:55:50",
    "2015-01-01 25:30:00": "02T01:30:00",
    "Jan 1, 2015 9:55:50 AM": "01T09:55:50",
    "42005.413773148": "01T09:55:50",
    "1420073750": "01T09:55:50",
  };
  for (const [time, from] of Object.entries(times)) {
    assert.deepEqual(read(`Start;Title\n${time};A\n`).rows, [`${from} - A`], time);
  }
});

cases({
  "a log needs no headings": ["09:55:50,09:56:10,A\n10:00:00,10:03:20,B", AB],
  "columns may come in any order": ["A|09:56:10|09:55:50\rB|10:03:20|10:00:00\r", AB],
  "headings in an unknown language are not an entry": [
    "Alku;Loppu;Nimi\n9:55:50;9:56:10;A\n10:00:00;10:03:20;B",
    AB,
  ],
  "title rows, export details and footers are left out": [
    "sep=,\nAir log,,\nExported,2024-01-31 10:00:00,\n,,\nStart,End,Title\n9:55:50,9:56:10,A\n,,\n10:00:00,10:03:20,B\nTotal: 2 items\n\x1a",
    AB,
  ],
  "a spreadsheet's dropped zeros are put back": [
    "95550,95610,A\n235950,10,B\n500,530,C",
    ["01T09:55:50 01T09:56:10 A", "01T23:59:50 02T00:00:10 B", "02T00:05:00 02T00:05:30 C"],
  ],
  "four digits are hours and minutes": ["0955 A\n1000 B", ["01T09:55:00 - A", "01T10:00:00 - B"]],
  "times with no gap between them are told apart": [
    "CM095550095610A\nCM100000100320B",
    AB.map((row) => row.replace(/\w$/, "CM $&")),
  ],
  "a dash between two times is not text": ["[09:55:50 - 09:56:10] A\n[10:00:00 - 10:03:20] B", AB],
  "a time may stand anywhere in free text": [
    "Played A at 09:55:50\nPlayed Longer one at 10:00:00\nPlayed The longest of all at 10:05:00",
    [
      "01T09:55:50 - Played A at",
      "01T10:00:00 - Played Longer one at",
      "01T10:05:00 - Played The longest of all at",
    ],
  ],
  "a field that overflows does not cost its row the time": [
    "CM   09:55:50 A\nPROMOTION 10:00:00 B\nCM   10:05:00 C",
    ["01T09:55:50 - CM A", "01T10:00:00 - PROMOTION B", "01T10:05:00 - CM C"],
  ],
  "a time in a title is not a row": ["Log printed 10:33:12\n\n09:55:50 A\n10:00:00 B", AB_OPEN],
  "nor is a date of six digits": ["150101\n095550 A\n100000 B", AB_OPEN],
  "a time in a sentence is not a length": [
    "09:55:50 News at 10:00\n11:00:00 Sport at 10:30",
    ["01T09:55:50 - News at 10:00", "01T11:00:00 - Sport at 10:30"],
  ],
  "a decimal comma is not a separator": ["09:55:50,000 A\n10:00:00,000 B", AB_OPEN],
  "a cell keeps the dash that it starts with": ["9:55:50,- A", ["01T09:55:50 - - A"]],
  "a file whose only time is impossible is not passed off as empty": ["095560 A", [], {}, /^error: No time/],
  "lengths that a spreadsheet took for times of day are put back": [
    "Start,Length,Title\n9:55:50,00:20:00,A\n10:00:00,03:20:00,B",
    AB,
  ],
  "one row out of place does not move the rest to the next day": [
    "12:00:00 A\n01:30:00 B\n13:00:00 C",
    ["01T12:00:00 - A", "02T01:30:00 - B", "01T13:00:00 - C"],
  ],
  "a row that continues another is not taken for a footer or a new day": [
    "9:55:50,A\n,ご案内は以上\n,2015-03-31\n10:00:00,B\n以上",
    ["01T09:55:50 - A\nご案内は以上\n2015-03-31", "01T10:00:00 - B"],
  ],
  "a spreadsheet's serial number may be a round one": [
    "42005.413773148,A\n42005.75,B\n42006,C",
    ["01T09:55:50 - A", "01T18:00:00 - B", "02T00:00:00 - C"],
  ],
  "a comma in a title does not make a CSV file": ["09:55:50 Earth, Wind\n10:00:00 B, C", [
    "01T09:55:50 - Earth, Wind",
    "01T10:00:00 - B, C",
  ]],
  "AM and PM may have a column of their own": ["9:55:50,AM,A\n2:00:00,PM,B", [
    "01T09:55:50 - A",
    "01T14:00:00 - B",
  ]],
  "cart numbers are not times": [
    "010001,095550,A\n010002,100000,B\n010003,101000,C",
    ["01T09:55:50 - 010001 A", "01T10:00:00 - 010002 B", "01T10:10:00 - 010003 C"],
  ],
  "a quoted cell may hold line breaks": ['9:55:50,"A\r\nmore"\r\n10:00:00,B', [
    "01T09:55:50 - A more",
    "01T10:00:00 - B",
  ]],
  "a quote that is never closed costs no other row": ['9:55:50,"A\n10:00:00,"B"\n', [
    '01T09:55:50 - "A',
    "01T10:00:00 - B",
  ]],
  "a row with no time continues the entry above": ["9:55:50,A\n\n,more\n10:00:00,B\n--:--:--,last", [
    "01T09:55:50 - A\nmore",
    "01T10:00:00 - B\nlast",
  ]],
  "a file with only its headings is empty, not wrong": ["Log for 2015-01-01\nStart,End,Title\n", []],
  "a dated file with no time in it is refused": ["a 1\nb 2\n", [], {}, /^error: No time was found.*start/],

  "a length gives the end": ["9:55:50,00:00:20,A\n10:00:00,00:03:20,B", AB],
  "a length may stand before the start": ["0:20,A,095550\n3:20,B,100000", AB],
  "a length may be in seconds": ["Time,Length,Title\n9:55:50,20,A\n10:00:00,200,B", AB],
  "a length may be in milliseconds": ["Time,Duration,Title\n9:55:50,20000,A\n10:00:00,200000,B", AB],
  "a length may be spelled out": ["開始,尺,題\n9:55:50,20秒,A\n10:00:00,3分20秒,B", AB],
  "programme lengths are hours and minutes where they fit so": [
    "Start,Length,Title\n10:00,01:30,A\n11:30,00:30,B",
    ["01T10:00:00 01T11:30:00 A", "01T11:30:00 01T12:00:00 B"],
  ],
  "a length of 0100 is not guessed at": [
    "Time,Length,Title\n9:55:50,0020,A\n10:00:00,0320,B",
    ["01T09:55:50 - 0020 A", "01T10:00:00 - 0320 B"],
    {},
    /length_unit/,
  ],
  "length_unit decides it": ["Time,Length,Title\n9:55:50,0020,A\n10:00:00,0320,B", AB, {
    length_unit: "mmss",
  }],
  "lengths just after midnight are not taken for times": [
    "00:00:05,00:03:20,A\n00:03:25,00:00:30,B\n00:03:55,00:04:00,C",
    ["01T00:00:05 01T00:03:25 A", "01T00:03:25 01T00:03:55 B", "01T00:03:55 01T00:07:55 C"],
    MIDNIGHT,
  ],
  "an end of zero length is unknown": ["Start,End,Title\n9:55:50,9:55:50,A\n10:00:00,,B", AB_OPEN],

  "the aired time is taken over the scheduled one, and it is said": [
    "Scheduled,Aired,Title\n9:55:00,9:55:50,A",
    ["01T09:55:50 - 9:55:00 A"],
    {},
    /^note: .*column = 2 } \(Aired\).*Set start/,
  ],
  "two times with no headings need start": [
    "9:56:00,9:55:50,A\n10:00:00,10:00:04,B",
    [],
    {},
    /^error: .*Set start to { column = 1 } or { column = 2 }/,
  ],
  "times that always run late need start too": [
    "9:55:00,9:55:12,A\n10:00:00,10:00:17,B",
    [],
    {},
    /^error: .*Set start/,
  ],
  "start decides between them": ["9:56:00,9:55:50,A\n10:00:00,10:00:04,B", [
    "01T09:55:50 - 9:56:00 A",
    "01T10:00:04 - 10:00:00 B",
  ], { start: { column: 2 } }],
  "a scheduled time alone is used, and it is said": [
    "Sched,Title\n9:55:50,A\n10:00:00,B",
    AB_OPEN,
    {},
    /^note: .*scheduled/,
  ],

  "day or month first is never guessed": [
    "Log for 01/02/2015\n9:55:50 A",
    [],
    NAMELESS,
    /^error: 01\/02\/2015 can be 2015-02-01 or 2015-01-02. Set date_order/,
  ],
  "nor is it in a name": ["9:55:50 A", [], { file: "01-02-2015.txt" }, /^error: In the name.*date_order/],
  "date_order decides it": ["Log for 01/02/2015\n9:55:50 A", ["02T09:55:50 - A"], {
    ...NAMELESS,
    date_order: "mdy",
  }],
  "another row decides it": [
    "12/31/2014 22:00,A\n1/2/2015 8:15,B",
    ["31T22:00:00 - A", "02T08:15:00 - B"],
    NAMELESS,
  ],
  "the name decides it": ["02/01/2015,9:55:50,A", ["02T09:55:50 - A"], { file: "20150102.csv" }],
  "the weekday decides it": ["Friday, 01/02/2015\n9:55:50 A", ["02T09:55:50 - A"], NAMELESS],
  "six digits in a name are year first, and it is said": ["9:55:50 A", ["01T09:55:50 - A"], {
    file: "150101.txt",
  }, /^note: .*2015-01-01.*date_order/],
  "a date may have the month's name": [
    "Sendeprotokoll 2. März 2015\n9:55:50 A",
    ["02T09:55:50 - A"],
    NAMELESS,
  ],
  "the day of printing is not the log's date": [
    "Printed 2015-02-09 for 2015-01-01\n9:55:50 A\n10:00:00 B",
    AB_OPEN,
    NAMELESS,
  ],
  "a name and a title that disagree are pointed out": [
    "Log of 2015-01-05\n9:55:50 A\n10:00:00 B",
    AB_OPEN,
    {},
    /^note: .*line 1 says 2015-01-05/,
  ],
  "a file may hold a section for each day": [
    "Log for 2015-01-01\n9:55:50 A\nLog for 2015-01-02\n8:00:00 B\n== 2015-01-03 ==\n7:00:00 C",
    ["01T09:55:50 - A", "02T08:00:00 - B", "03T07:00:00 - C"],
    NAMELESS,
  ],
  "a date is carried down to rows that leave it out": [
    "Date,Time,Title\n2015/1/1,9:55:50,A\n,10:00:00,B",
    AB_OPEN,
    NAMELESS,
  ],
  "a contract's date is not the day of airing": ["9:55:50,2014-06-01\n10:00:00,2014-09-15", [
    "01T09:55:50 - 2014-06-01",
    "01T10:00:00 - 2014-09-15",
  ]],
  "a file with no date anywhere needs date": [
    "9:55:50 A",
    [],
    NAMELESS,
    /^error: There is no date.*Set date/,
  ],

  "rows that pass midnight go on into the next day": ["23:50:00 A\n00:10:00 B", [
    "01T23:50:00 - A",
    "02T00:10:00 - B",
  ], MIDNIGHT],
  "rows may run a little past the day's end": ["05:00:00 A\n23:00:00 B\n04:59:00 C\n05:00:10 D", [
    "01T05:00:00 - A",
    "01T23:00:00 - B",
    "02T04:59:00 - C",
    "02T05:00:10 - D",
  ]],
  "rows may start a little before the day does": ["04:59:58 A\n10:00:00 B", [
    "01T04:59:58 - A",
    "01T10:00:00 - B",
  ]],
  "the item playing at midnight belongs to the day before": ["23:59:50 A\n00:03:00 B\n18:00:00 C", [
    "31T23:59:50 - A",
    "01T00:03:00 - B",
    "01T18:00:00 - C",
  ], MIDNIGHT],
  "a log from midnight to midnight is known by its order": [
    "00:10:00 A\n10:00:00 B",
    ["01T00:10:00 - A", "01T10:00:00 - B"],
    {},
    /^note: .*Set day/,
  ],
  "or by being written before its broadcast day began": ["00:10:00 A", ["01T00:10:00 - A"], {
    modifiedMs: Date.parse("2015-01-01T00:11+09:00"),
  }],
  "day overrules the order": ["00:10:00 A\n10:00:00 B", ["02T00:10:00 - A", "01T10:00:00 - B"], {
    day: "broadcast",
  }],
  "rows may come newest first": ["00:10:00 D\n23:00:00 C\n12:00:00 B\n09:00:00 A\n08:00:00 Z", [
    "02T00:10:00 - D",
    "01T23:00:00 - C",
    "01T12:00:00 - B",
    "01T09:00:00 - A",
    "01T08:00:00 - Z",
  ], MIDNIGHT],
  "rows sorted by advertiser keep their day": ["22:00:00 A\n07:00:00 B\n23:00:00 C\n06:00:00 D", [
    "01T22:00:00 - A",
    "01T07:00:00 - B",
    "01T23:00:00 - C",
    "01T06:00:00 - D",
  ]],
  "a log may keep another zone": ["00:55:50 A\n01:00:00 B", AB_OPEN, { timezone: "UTC", day: "calendar" }],

  "places may be set by character": ["前C 999999 095550 095610 A\n提供 123456 100000 100320 B", [
    "01T09:55:50 01T09:56:10 前C 999999 A",
    "01T10:00:00 01T10:03:20 提供 123456 B",
  ], { start: { character: 11 }, end: { character: 18 } }],
  "a place by hand may be inside a run of digits": ["770955500:20 A\n781000003:20 B", [
    "01T09:55:50 01T09:56:10 77 A",
    "01T10:00:00 01T10:03:20 78 B",
  ], { start: { character: 3 }, length: { character: 9 } }],
  "columns may be set by heading": ["Foo,Bar,Title\n9:56:10,9:55:50,A\n10:03:20,10:00:00,B", AB, {
    start: { column: "bar" },
    end: { column: "Foo" },
  }],
  "end may be turned off": ["9:55:50,9:56:10", ["01T09:55:50 - 9:56:10"], { end: false }],
  "a column that is not there is named": [
    "9:55:50,A",
    [],
    { start: { column: 7 } },
    /^error: start is set to { column = 7 }/,
  ],
  "the date's place in the name may be set": ["9:55:50 A\n10:00:00 B", AB_OPEN, {
    file: "7715010199.txt",
    date: { name: 3 },
    two_digit_year: true,
    date_order: "ymd",
  }],
  "the date's line and character may be set": ["x\nNo.20991231150101\n9:55:50 A\n10:00:00 B", AB_OPEN, {
    file: "20200505.txt",
    date: { line: 2, character: 12 },
    two_digit_year: true,
    date_order: "ymd",
  }],
  "the date's line and column may be set": ["2020-05-05,2015-01-01\n9:55:50,A\n10:00:00,B", AB_OPEN, {
    ...NAMELESS,
    date: { line: 1, column: 2 },
  }],
  "the date's column in each row may be set": ["010115,9:55:50,A\n010115,10:00:00,B", AB_OPEN, {
    ...NAMELESS,
    date: { column: 1 },
    date_order: "dmy",
  }],
});

Deno.test("byte positions hold in Shift_JIS, and after the file is saved again as Unicode", () => {
  const text = "前CM    111111 095550 A\r\nﾃｲｷｮｳ   222222 100000 B\r\n";
  for (const bytes of [encode(text, "cp932"), encode(text), encode(`\uFEFF${text}`, "utf-16le")]) {
    const { rows } = read(bytes, { start: { byte: 16 }, end: false, encoding: "cp932" });
    assert.deepEqual(rows, ["01T09:55:50 - 前CM 111111 A", "01T10:00:00 - ﾃｲｷｮｳ 222222 B"]);
  }
});

Deno.test("an impossible time is reported with its line, and its row stays in place", () => {
  for (const bad of ["095560", "096000", "480000"]) {
    for (const gap of [",", " "]) {
      const { entries, rows } = read(`095550${gap}A\n\n${bad}${gap}bad\n100000${gap}B\n`);
      assert.deepEqual(rows, ["01T09:55:50 - A", "- - bad", "01T10:00:00 - B"]);
      assert.deepEqual([entries[1].line, entries[1].problem], [3, `${bad} is not a possible time.`]);
    }
  }
  const { entries } = read(
    "Date,Start,End\n2015-01-01,9:55:50,9:56:61\n2015-01-01,10:00:00,9:59:00\n2015-02-30,11:00:00,",
  );
  assert.deepEqual(entries.map(({ problem, toMs }) => [problem, toMs]), [
    ["The end, 9:56:61, is not a possible time.", undefined],
    ["The end is before the start.", undefined],
    ["2015-02-30 is not a possible date.", undefined],
  ]);
});

Deno.test("when the clocks change, the order of the rows tells the two passes apart", () => {
  const calendar = { timeZone: "Europe/Berlin", dayStartMs: 0 };
  const utc = (ms?: number) => ms && new Date(ms).toISOString().slice(11, 16);
  const back = read("Start,End\n02:10:00,02:20:00\n02:55:00,02:05:00\n02:05:00,02:30:00\n02:56:00,03:00:00", {
    calendar,
    file: "20261025.csv",
  });
  assert.deepEqual(back.entries.map(({ fromMs, toMs }) => `${utc(fromMs)}-${utc(toMs)}`), [
    "00:10-00:20",
    "00:55-01:05",
    "01:05-01:30",
    "01:56-02:00",
  ]);
  const forward = read("01:59:00 A\n02:30:00 B\n03:01:00 C", { calendar, file: "20260329.txt" });
  assert.deepEqual(forward.entries.map(({ fromMs }) => utc(fromMs)), ["00:59", undefined, "01:01"]);
  assert.match(forward.entries[1].problem!, /skipped/);
});

Deno.test("the encoding is worked out from a few letters", () => {
  const titles = {
    "cp932": ["時報", "前CM", "ﾆｭｰｽ ﾃﾞｽ", "髙峰交通 ①", "天気予報のお知らせ", "ｻｸﾗ ﾔﾂｷﾖｸ"],
    "euc-jp": ["正午の時報", "ニュース", "あいうえお"],
    "windows-1252": ["Café", "MÜLLER", "Don’t – £5", "Größe", "Señor à la plage", "“Ça va”"],
    "windows-1251": ["Новости дня", "РЕКЛАМА «Весна»", "Погода в Москве"],
    "utf-8": ["é", "時報", "🎵"],
    "utf-16le": ["時報", "A"],
    "utf-16be": ["時報", "A"],
  };
  for (const [encoding, all] of Object.entries(titles)) {
    for (const title of all) {
      const { rows, said } = read(encode(`09:55:50,${title}\r\n`, encoding));
      assert.deepEqual([rows, said], [[`01T09:55:50 - ${title}`], ""], `${title} in ${encoding}`);
    }
  }
});

Deno.test("another code page is not passed off as a known one, and can be set", () => {
  for (
    const [encoding, title] of [["cp1253", "Ειδήσεις της ημέρας"], ["cp1255", "חדשות היום"], [
      "gbk",
      "新闻联播",
    ], ["cp949", "아침 뉴스"]]
  ) {
    const bytes = encode(`09:55:50,${title}\n`, encoding);
    assert.match(read(bytes).said, /Set encoding/, encoding);
    assert.deepEqual(read(bytes, { encoding }).rows, [`01T09:55:50 - ${title}`]);
  }
});

Deno.test("a stray byte, or half a letter at the end, does not change how UTF-8 is read", () => {
  const bytes = new Uint8Array([
    ...encode("9:55:50,時報 Caf"),
    0xe9,
    ...encode("\n10:00:00,天気").slice(0, -1),
  ]);
  assert.deepEqual(read(bytes).rows, ["01T09:55:50 - 時報 Café", "01T10:00:00 - 天"]);
});

Deno.test("a damaged workbook is refused with advice", () => {
  assert.match(read("PK\x03\x04 12:00:00", { file: "20150101.xlsx" }).said, /^error: .*Save it as CSV/);
});

Deno.test("a day of spots gives the same entries in every shape, encoding and way of writing times", async () => {
  const pad = (n: number) => String(n).padStart(2, "0");
  const parts = (s: number) => [Math.floor(s / 3600), Math.floor(s / 60) % 60, s % 60];
  const writers = [
    (s: number) => parts(s).map(pad).join(""),
    (s: number) => parts(s % 86400).map(pad).join(":"),
    (s: number) =>
      `${(parts(s)[0] + 11) % 12 + 1}:${parts(s).slice(1).map(pad).join(":")} ${
        s % 86400 < 43200 ? "AM" : "PM"
      }`,
    (s: number) => new Date(Date.UTC(2015, 0, 1, 0, 0, s)).toISOString().slice(0, 19).replace("T", " "),
  ];
  const spot = fc.record({
    gap: fc.integer({ min: 0, max: 2800 }),
    length: fc.constantFrom(15, 20, 30, 60, 185),
    title: fc.constantFrom(
      "青空商事 10時のお知らせ",
      "ニュース 24",
      "Route 66",
      "Summer time",
      "天気のお知らせ",
    ),
  });
  await fc.assert(
    fc.property(
      fc.array(spot, { minLength: 3, maxLength: 25 }),
      fc.constantFrom(...writers),
      fc.constantFrom(",", ";", "\t", "|", "  "),
      fc.constantFrom("utf-8", "utf-16le", "cp932", "euc-jp"),
      fc.constantFrom("\n", "\r\n", "\r"),
      fc.boolean(),
      (spots, write, separator, encoding, lineEnd, hasHeadings) => {
        let at = 9 * 3600 + 7;
        const times = spots.map(({ gap, length }) => [at += gap, at += length]);
        const cells = spots.map(({ title }, row) => [...times[row].map(write), title]);
        const lines = [...hasHeadings ? [["Start", "End", "Title"]] : [], ...cells]
          .map((row) => row.map((cell) => separator === "  " ? cell.padEnd(19) : cell).join(separator));
        const { entries } = read(encode(lines.join(lineEnd) + lineEnd, encoding));
        const midnightMs = Date.parse("2015-01-01T00:00+09:00");
        assert.deepEqual(
          entries.map((
            { fromMs, toMs, text },
          ) => [(fromMs! - midnightMs) / 1000, (toMs! - midnightMs) / 1000, text]),
          spots.map(({ title }, row) => [...times[row], title]),
        );
      },
    ),
    { seed: 6, numRuns: 200 },
  );
});

Deno.test("no jumble of log-like pieces makes the reader throw", async () => {
  const piece = fc.constantFrom(
    ...'9:55:50|095560|25:61|0|1.5|2015-01-01|31/02/15|Start|End|Date|Length|PM|+99|Z|T|時|"|,|;|\t| |\n|\n|\n'
      .split("|"),
  );
  await fc.assert(
    fc.property(fc.array(piece, { maxLength: 40, size: "max" }), (pieces) => {
      for (const { orderMs } of read(pieces.join("")).entries) assert(Number.isFinite(orderMs));
    }),
    { seed: 6, numRuns: 500 },
  );
});

const HOURS = [6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 23];
const DIAL = HOURS.map((hour) => `${hour % 12 || 12}:59:50,${(hour + 1) % 12 || 12}:00:20,A\n`).join("");
const padded = (hour: number) => `0${1 + Math.floor(hour / 24)}T${String(hour % 24).padStart(2, "0")}`;
const DIAL_ROWS = HOURS.map((hour) => `${padded(hour)}:59:50 ${padded(hour + 1)}:00:20 A`);

cases({
  "twelve-hour times with no AM or PM follow the rows' order, with a note": [
    DIAL,
    DIAL_ROWS,
    {},
    /^note: .*12-hour clock. Set clock_hours[^\n]*$/,
  ],
  "clock_hours ends that note": [DIAL, DIAL_ROWS, { clock_hours: 12 }],
  "a few rows that may be twelve-hour times stay on the 24-hour clock, with a note": [
    "12:30:00,A\n1:15:00,B\n",
    ["01T12:30:00 - A", "02T01:15:00 - B"],
    {},
    /^note: .*24-hour clock. Set clock_hours/,
  ],
  "each date of a twelve-hour log starts at midnight": [
    ["01 12:10", "01 06:00", "01 11:00", "01 01:00", "02 01:00"].map((at) => `2015-01-${at}:00,A\n`).join(""),
    ["01T00:10", "01T06:00", "01T11:00", "01T13:00", "02T01:00"].map((at) => `${at}:00 - A`),
    { clock_hours: 12 },
  ],
  "AM and PM count in a fixed-width column of their own": [
    " 1:15:00  PM  A\n11:30:00  PM  B\n12:10:00  AM  C\n",
    ["01T13:15:00 - A", "01T23:30:00 - B", "02T00:10:00 - C"],
  ],
  "a last line that stops inside its time is not read as another time": [
    "095550,095610,A\n100000,100320,B\n1003",
    AB,
    {},
    /^warning: The last line, 1003, is not finished/,
  ],
  "a last line that stops inside its end does not sink the file": [
    "09:55:50,09:56:10,A\n10:00:00,10:03:20,B\n10:03:20,10:0",
    AB,
    {},
    /^warning: The last line/,
  ],
  "a length with an exponent is read": [
    "Start,Length,Title\n09:55:50,2.31481E-04,A\n10:00:00,0.002314815,B\n",
    AB,
  ],
});

Deno.test("a start, end or length that is junk gives its row a warning", () => {
  const problemsOf = (text: string) => read(text).entries.map(({ text, problem }) => [text, problem]);
  assert.deepEqual(
    problemsOf("Start,End,Title\n9:00:00,#VALUE!,A\n########,9:02:00,B\n9:03:00,9:04:00,C\n"),
    [
      ["A", "The end, #VALUE!, is not a possible time."],
      ["B", "######## is not a possible time."],
      ["C", undefined],
    ],
  );
  assert.deepEqual(problemsOf("Start,Length,Title\n9:00:00,####,A\n9:01:00,####,B\n9:02:00,-,C\n"), [
    ["A", "#### is not a possible length."],
    ["B", "#### is not a possible length."],
    ["C", undefined],
  ]);
  assert.deepEqual(problemsOf("9:00:00,0:30,A\n9:00:30,n/a,B\n9:01:00,0:30,C\n9:01:30,0:30,D\n")[1], [
    "B",
    "n/a is not a possible length.",
  ]);
});
