// Which rows are airings, and when they aired.
import assert from "node:assert/strict";
import { formatTimeOfDay } from "../../src/time/format.ts";
import { cases, read } from "../support/logs.ts";

const AB = ["01T09:55:50 01T09:56:10 A", "01T10:00:00 01T10:03:20 B"];
const AB_OPEN = ["01T09:55:50 - A", "01T10:00:00 - B"];
const NAMELESS = { file: "log.txt" };

cases({
  "lengths that contradict the end show a scheduled and an aired time": [
    "06:20:00,06:22:41,00:30,A\n07:20:00,07:23:07,00:30,B\n08:50:00,08:52:18,01:00,C",
    [
      "01T06:22:41 01T06:23:11 06:20:00 A",
      "01T07:23:07 01T07:23:37 07:20:00 B",
      "01T08:52:18 01T08:53:18 08:50:00 C",
    ],
    {},
    /^note: .*taken from { column = 2 }.*Set start/,
  ],
  "where neither time is round, they are not guessed between": [
    "06:20:07,06:22:41,00:30,A\n07:20:11,07:23:07,00:30,B\n08:50:52,08:52:18,01:00,C",
    [],
    {},
    /^error: .*Set start/,
  ],
  "with no lengths, an end that may be an aired time is pointed out": [
    "06:20:00,06:22:41,A\n07:20:00,07:23:07,B",
    ["01T06:20:00 01T06:22:41 A", "01T07:20:00 01T07:23:07 B"],
    {},
    /^note: .*may be the aired time.*Set start/,
  ],
  "lengths that agree with the end confirm it": [
    "09:55:50,09:56:10,00:20,A\n10:00:00,10:03:20,03:20,B",
    AB,
  ],
  "Rivendell's aired length is used, also where nothing was scheduled": [
    "06:00:00 06:00:04 00:00:30 00:00:12 010001 A\n 06:00:16 00:00:00 00:03:25 010038 B\n",
    ["01T06:00:04 01T06:00:16 06:00:00 010001 A", "01T06:00:16 01T06:03:41 010038 B"],
    {},
    /^note: .*\(Aired\)/,
  ],
  "DeltaFlex has the aired minute first": [
    `Air Log for CBSI 201|15/01/01|01|00001|C|\n0622|0620|${
      "A".padEnd(29)
    }|010001      |010001      |029|030|00000001|   |  |\n`,
    ["01T06:22:00 01T06:22:29 0620 A 010001"],
    {},
    /^note: .*\(Aired\)/,
  ],
  "a pipe inside a field does not outvote the commas": [
    '15-01-01,09:55:50,"A",00:20,00000|-|00000|00\n15-01-01,10:00:00,"B",03:20,00001|-|00001|00\n',
    [`${AB[0]} 00000|-|00000|00`, `${AB[1]} 00001|-|00001|00`],
  ],
  "a comma with no quotes does not cost its row the length or the status": [
    "Time,Artist,Title,Length,Status\n9:55:50,X,A,0:20,Played\n10:00:00,Earth, Wind,B,3:20,Skipped\n11:00:00,Y,One, Two, Three,0:10,Played",
    [
      "01T09:55:50 01T09:56:10 X A Played",
      "01T10:00:00 01T10:03:20 Earth, Wind B Skipped ✗",
      "01T11:00:00 01T11:00:10 Y One, Two, Three Played",
    ],
  ],
  "nor the time": ["A,9:55:50\nB, too,10:00:00\nC,11:00:00", [
    "01T09:55:50 - A",
    "01T10:00:00 - B, too",
    "01T11:00:00 - C",
  ]],

  "a status needs no heading": ["9:55:50|A|AIRED\n10:00:00|B|MISSED", [
    "01T09:55:50 - A AIRED",
    "01T10:00:00 - B MISSED ✗",
  ]],
  "a remark may be the only status": [
    "Time,Title,Remarks\n9:55:50,A,\n10:00:00,B,Skipped by operator",
    ["01T09:55:50 - A", "01T10:00:00 - B Skipped by operator ✗"],
  ],
  "a song's name is no status": [
    "9:55:50,Missed,Kea\n10:00:00,Total Eclipse,Dropped\n11:00:00,Don't Stop,Mira",
    ["01T09:55:50 - Missed Kea", "01T10:00:00 - Total Eclipse Dropped", "01T11:00:00 - Don't Stop Mira"],
  ],
  "a status stands in fixed width too": [
    "09:55:50  Played      Alpha\n10:00:00  Not played  Beta\n",
    ["01T09:55:50 - Played Alpha", "01T10:00:00 - Not played Beta ✗"],
  ],
  "or is marked in free text": [
    "09:55:50 Alpha (skipped)\n10:00:00 SKIPPED Beta\n11:00:00 MISSED CALL by Kea",
    ["01T09:55:50 - Alpha (skipped) ✗", "01T10:00:00 - SKIPPED Beta ✗", "01T11:00:00 - MISSED CALL by Kea"],
  ],
  "a heading may ask whether it played": ["Time,Title,Played\n9:55:50,A,Y\n10:00:00,B,N", [
    "01T09:55:50 - A Y",
    "01T10:00:00 - B N ✗",
  ]],
  "a skipped row with no time is not part of the airing above": [
    "Time,Title,Status\n9:55:50,A,OK\n,B,Skipped\n00:00:00,C,Skipped\n10:00:00,D,OK",
    ["01T09:55:50 - A OK", "- - B Skipped ✗", "- - C Skipped ✗", "01T10:00:00 - D OK"],
  ],
  "a status may stand where the time would": [
    "Time,Title,Length\nNot played,Z,0:30\n9:55:50,A,0:20\nsoon,Y,0:30\n10:00:00,B,3:20",
    ["- - Not played Z ✗", AB[0], "- - Y", AB[1]],
  ],
  "a status that is not understood is pointed out": [
    "Time,Title,Status\n9:55:50,A,P\n10:00:00,B,X",
    ["01T09:55:50 - A P", "01T10:00:00 - B X"],
    {},
    /^note: .*"P" or "X".*Set not_aired/,
  ],
  "not_aired decides it": ["Time,Title,Status\n9:55:50,A,P\n10:00:00,B,X", [
    "01T09:55:50 - A P",
    "01T10:00:00 - B X ✗",
  ], { not_aired: ["x"] }],
  "status may be turned off": ["Time,Title,Status\n9:55:50,A,Skipped", ["01T09:55:50 - A Skipped"], {
    status: false,
  }],

  "a stop row ends its own item, through a crossfade": [
    "09:55:50 Started: Stop Me\n09:58:00 Started: Play On\n09:58:04 Stopped: Stop Me\n10:01:00 Stopped: Play On\n10:01:00 Started: Last",
    [
      "01T09:55:50 01T09:58:04 Started: Stop Me",
      "01T09:58:00 01T10:01:00 Started: Play On",
      "01T10:01:00 - Started: Last",
    ],
  ],
  "a stop row whose start was yesterday is no airing": [
    "Time,Event,Title\n9:00:00,STOP,Z\n9:55:50,PLAY,A\n9:56:10,STOP,A",
    ["01T09:55:50 01T09:56:10 PLAY A"],
    {},
    /^note: A stop row/,
  ],
  "a finished item is no stop row": [
    "9:55:50,A,Finished\n10:00:00,B,Playing",
    ["01T09:55:50 - A Finished", "01T10:00:00 - B Playing"],
  ],
  "totals are no airings, wherever they stand": [
    "Time,Title,Length\n9:55:50,A,0:20\n,Subtotal,0:20\n10:00:00,B,3:20\n00:03:40,Total,\n2 items,Total,3:40\nTotal,,3:40",
    AB,
  ],
  "a total out of line with the rows is no column": [
    "09:55:50  00:20  A\n10:00:00  03:20  B\n00:03:40  03:40  Total time\nReport generated 02/01/2015 05:00:00 by admin",
    AB,
  ],
  "a word that begins as a month does is no month": ["Mark 12 09:55:50 A", ["01T09:55:50 - Mark 12 A"], {
    file: "summary-01-01-2015.txt",
  }],
  "a title that reads like a footer is kept if it stands in time between others": [
    "9:55:50,A\n10:00:00,Page 3\n10:03:00,B\n10:04:00,Total Time\n10:05:00,C\n23:00:00,Total time",
    [
      "01T09:55:50 - A",
      "01T10:00:00 - Page 3",
      "01T10:03:00 - B",
      "01T10:04:00 - Total Time",
      "01T10:05:00 - C",
    ],
  ],
  "but Total may advertise": ["9:55:50,A\n10:00:00,Total\n00:03:40,Total", [
    "01T09:55:50 - A",
    "01T10:00:00 - Total",
  ]],

  "a length may be 60 seconds or more": ["09:55:50  :90  A\n10:00:00  :120 B", [
    "01T09:55:50 01T09:57:20 A",
    "01T10:00:00 01T10:02:00 B",
  ]],
  "lengths that may be hours or minutes are not guessed at": [
    "Start,Length,Title\n9:55:50,0:20:00,A\n14:00:00,0:30:00,B",
    ["01T09:55:50 - 0:20:00 A", "01T14:00:00 - 0:30:00 B"],
    {},
    /^note: .*length_unit to "mm:ss:00"/,
  ],
  "length_unit decides that": ["Start,Length,Title\n9:55:50,0:20:00,A\n10:00:00,3:20:00 AM,B", AB, {
    length_unit: "mm:ss:00",
  }],
  "programmes may last hours": [
    "Start,Length,Title\n6:00:04,3:00:00,A\n9:00:01,0:30:00,B",
    ["01T06:00:04 01T09:00:04 A", "01T09:00:01 01T09:30:01 B"],
  ],
  "a date may be written as C's ctime does": [
    "Thu Jan  1 09:55:50 2015 A\nThu Jan  1 10:00:00 2015 B",
    AB_OPEN,
    NAMELESS,
  ],
  "a date with no year takes the name's": ["Dec 31 23:00:00 A\nJan  1 10:00:00 B", [
    "31T23:00:00 - A",
    "01T10:00:00 - B",
  ]],
  "or the file's, and it is said": [
    "1-Jan,9:55:50,A\n1-Jan,10:00:00,B",
    AB_OPEN,
    { ...NAMELESS, modifiedMs: Date.parse("2015-03-01") },
    /^note: The dates have no year/,
  ],
  ...Object.fromEntries(
    [
      "01JAN2015",
      "January 1st, 2015",
      "1 января 2015",
      "Jan-01-15",
      "2015/Jan/01",
      "1er janvier 2015",
      "01 Jan 15",
      "Thu, 01 Jan 2015",
      "Donnerstag, 1. Januar 2015",
    ].map((date) => [
      `${date} is a date`,
      [`${date} 09:55:50;A\n${date} 10:00:00;B`, AB_OPEN, NAMELESS],
    ]),
  ),
  "a name may have the month's": ["9:55:50 A\n10:00:00 B", AB_OPEN, { file: "Log_Jan01_2015.txt" }],
});

Deno.test("one skipped row among a day's thousands is found, in any shape", () => {
  for (const gap of [",", "   "]) {
    const lines = Array.from(
      { length: 2000 },
      (_, row) => [formatTimeOfDay((720 + row) * 30_000), "Spot", row === 150 ? "Skipped" : ""].join(gap),
    );
    const { entries } = read(lines.join("\n"));
    assert.deepEqual(entries.filter(({ aired }) => aired === false).map(({ line }) => line), [151]);
  }
});

const endsOf = (content: string, settings = {}) =>
  read(content, settings).rows.map((row) => row.replace(/ [A-Z\u3000-\uffff][^✗]*/, " ").trim());
const [A, B] = AB.map((row) => row.slice(0, -2));

Deno.test("a yes or no is understood under many headings, and so is a mark on some rows only", () => {
  for (
    const [heading, yes, no] of [
      ["Played", "1", "0"],
      ["Played", "-1", "0"],
      ["Played", "X", ""],
      ["Skipped", "", "X"],
      ["Aired (Y/N)", "Y", "N"],
      ["Diffusé", "Oui", "Non"],
      ["放送", "済", "未"],
      ["Situação", "Tocado", "Não tocado"],
    ]
  ) {
    const log = `Time,Title,Length,${heading}\n9:55:50,A,0:20,${yes}\n10:00:00,B,3:20,${no}\n`;
    assert.deepEqual(endsOf(log), [A, `${B} ✗`], heading);
  }
});

Deno.test("stop rows are known by other words, and a row that loads an item is no airing", () => {
  for (const [start, stop] of [["TrackStarted", "TrackStopped"], ["IN", "OUT"], ["再生開始", "再生終了"]]) {
    const log =
      `9:55:49,LOAD,A\n9:55:50,${start},A\n9:56:10,${stop},A\n10:00:00,${start},B\n10:03:20,${stop},B\n`;
    assert.deepEqual(endsOf(log), [A, B], start);
  }
});

Deno.test("a total may say what it is of, in any words", () => {
  for (const total of ["00:03:40,Total for WXYZ-FM,", "00:03:40,Gesamtlänge,", "2,Total,3:40"]) {
    assert.deepEqual(read(`Time,Title,Length\n9:55:50,A,0:20\n10:00:00,B,3:20\n${total}\n`).rows, AB, total);
  }
});

const BLANK_STATUS = "Time,Title,Status\n9:55:50,A,Played\n10:00:00,B,\n";

cases({
  "a drop is a kind of jingle": ["Time,Title,Type\n9:55:50,A,Drop\n10:00:00,B,\n", [
    `${AB_OPEN[0]} Drop`,
    AB_OPEN[1],
  ]],
  "an empty status among played ones is pointed out": [
    BLANK_STATUS,
    [`${AB_OPEN[0]} Played`, AB_OPEN[1]],
    {},
    /^note: .*status "" .*not_aired/,
  ],
  "and not_aired decides it": [BLANK_STATUS, [`${AB_OPEN[0]} Played`, `${AB_OPEN[1]} ✗`], {
    not_aired: [""],
  }],
  "an as-run time is no run time": [
    "Start Time,As-Run Time,Title\n9:55:00,9:55:50,A\n9:59:00,10:00:00,B",
    ["01T09:55:50 - 9:55:00 A", "01T10:00:00 - 9:59:00 B"],
    {},
    /^note: .*taken from .*As-Run/,
  ],
  "an unknown heading over what may be the aired time is pointed out": [
    "Time,Sänd,Title,Length\n9:55:00,9:55:52,A,0:20\n9:59:00,10:00:07,B,3:20",
    ["01T09:55:00 01T09:55:20 9:55:52 A", "01T09:59:00 01T10:02:20 10:00:07 B"],
    {},
    /^note: .*not .*Sänd.*Set start/,
  ],
  "lengths in bare seconds show that a second time is no end": [
    "06:00:03,06:00:14,187,A\n06:03:10,06:03:21,205,B\n06:06:35,06:06:46,31,C\n06:07:06,06:07:17,44,D",
    [],
    {},
    /^error: .*Set start/,
  ],
  "a heading may say UTC in camel case": [
    '[{"startUtc":"2015-01-01T00:55:50","title":"A"}]',
    AB_OPEN.slice(0, 1),
  ],
  "a zone that the file names is pointed out": [
    '{"timezone":"UTC","items":[{"start":"2015-01-01T09:55:50","title":"A"},{"start":"2015-01-01T10:00:00","title":"B"}]}',
    AB_OPEN,
    {},
    /^note: .*zone UTC.*Asia.Tokyo.*Set timezone/,
  ],
  "JSON may have the dates of .NET": [
    '[{"Start":"/Date(1420073750000+0900)/","Title":"A"}]',
    AB_OPEN.slice(0, 1),
  ],
  "JSON whose entries are not understood is not called empty": [
    '[{"at":"soon","title":"A"},{"at":"later","title":"B"}]',
    [],
    {},
    /^error: No entries/,
  ],
});
