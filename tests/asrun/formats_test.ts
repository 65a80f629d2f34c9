// Logs that are not plain rows of text, and logs too large to read at once.
import assert from "node:assert/strict";
import { zipSync } from "fflate";
import { cases, encode, read } from "../support/logs.ts";

const AB = ["01T09:55:50 01T09:56:10 A", "01T10:00:00 01T10:03:20 B"];
const NAMELESS = { file: "log.txt" };
const bxf = (events: string) =>
  `<?xml version="1.0"?><b:BxfMessage xmlns:b="urn:x"><BxfData>${events}</BxfData></b:BxfMessage>`;
const timecode = (time: string) =>
  `<SmpteDateTime broadcastDate="2015-01-01"><SmpteTimeCode>${time}</SmpteTimeCode></SmpteDateTime>`;

cases({
  "JSON may wrap its entries, and nest their fields": [
    JSON.stringify({
      generated: "2015-01-02T05:00:00Z",
      history: [
        {
          played_at: 1420073750,
          duration: 20,
          is_request: false,
          song: { title: "A", art: "https://example.org/a.jpg" },
        },
        { played_at: 1420074000, duration: 200, is_request: true, song: { title: "B", art: null } },
      ],
    }),
    AB,
    NAMELESS,
  ],
  "JSON may hold one entry": [
    '[{"start":"2015-01-01T00:55:50Z","durationMs":20000,"title":"A"}]',
    AB.slice(0, 1),
  ],
  "or none": ["[]", []],
  "JSON may be a list of rows": ['[["9:55:50","9:56:10","A"],["10:00:00","10:03:20","B"]]', AB],
  "JSON that stops short is refused": [
    '[{"time":"9:55:50","title":"A"},{"ti',
    [],
    {},
    /^error: .*not whole JSON/,
  ],
  "JSON with no times is refused": [
    '{"a":"b","c":"d","e":"f","g":"h"}',
    [],
    {},
    /^error: No entries.*patterns/,
  ],
  "JSON Lines may differ in their members, and stop short": [
    '{"ts":"2015-01-01T09:55:50+09:00","title":"A"}\n{"title":"B","ts":"2015-01-01T10:00:00+09:00","skipped":true}\n{"ts":"20',
    ["01T09:55:50 - A", "01T10:00:00 - B true ✗"],
    {},
    /^warning: The line is not a whole JSON object/,
  ],
  "XML may use attributes, group its entries and give the date once": [
    '<Log date="2015-01-01"><Hour start="09:00"><Spot time="09:55:50" length="00:20" title="A"/></Hour>\n' +
    '<Hour start="10:00"><Song time="10:00:00" length="03:20" title="B"/><Song time="10:03:20" length="00:10" title="R&amp;B"/></Hour></Log>',
    [...AB, "01T10:03:20 01T10:03:30 R&B"],
    NAMELESS,
  ],
  "XML may use elements": [
    "<?xml version='1.0'?>\n<Items><Item><Title><![CDATA[A]]></Title><AirTime>2015-01-01T09:55:50</AirTime><Duration>20</Duration></Item>" +
    "<Item><Title>B</Title><AirTime>2015-01-01T10:00:00</AirTime><Duration>200</Duration></Item></Items>",
    AB,
  ],
  "BXF gives what aired, on its broadcast day, and not what was scheduled": [
    bxf(
      `<AsRun><CompleteAsRun><ScheduledEvent><EventData><EventTitle>A</EventTitle><StartDateTime>${
        timecode("09:55:00:00")
      }</StartDateTime></EventData></ScheduledEvent>` +
        `<AsRunDetail><Status>Aired Without Discrepancy</Status><StartDateTime>${
          timecode("09:55:50;12")
        }</StartDateTime>` +
        "<Duration><UtcDuration>PT20S</UtcDuration></Duration></AsRunDetail></CompleteAsRun></AsRun>" +
        `<AsRun><BasicAsRun><Content><Name>B</Name></Content><AsRunDetail><Status>Did not air</Status><StartDateTime>${
          timecode("01:30:00:00")
        }</StartDateTime></AsRunDetail></BasicAsRun></AsRun>`,
    ),
    [AB[0], "02T01:30:00 - B Did not air ✗"],
  ],
  "XML that stops short loses only its last entry, and it is said": [
    "<L><I><T>9:55:50</T><Title>A</Title></I><I><Title>B</Title><T>10:1",
    ["01T09:55:50 - A"],
    {},
    /^warning: The XML stops short/,
  ],
  "a BXF schedule is no proof": [bxf("<ScheduledEvent/>"), [], {}, /^error: This BXF file is a schedule/],
  "an HTML table is read under any name": [
    "<html><head><style>td{x:10:00}</style></head><body><h1>Log for 1 January 2015</h1><table><tr><th>Time<th>Length<th>Title" +
    "<tr><td>9:55:50<td>0:20<td><b>A</b>&nbsp;<tr><td>10:00:00<td>3:20<td>B<tr><td colspan=2>Total<td>2</table></body></html>",
    AB,
    { file: "report.xls" },
  ],
  "a cell may span rows": [
    "<table><tr><td rowspan=2>2015-01-01</td><td>9:55:50</td><td>9:56:10</td><td>A</td></tr><tr><td>10:00:00</td><td>10:03:20</td><td>B</td></tr></table>",
    AB,
    NAMELESS,
  ],
  "Excel's XML of 2003 is a table too": [
    '<?xml version="1.0"?><Workbook><Worksheet><Table><Row><Cell><Data>Time</Data></Cell><Cell ss:Index="3"><Data>Title</Data></Cell></Row>' +
    '<Row><Cell><Data ss:Type="DateTime">1899-12-31T09:55:50.000</Data></Cell><Cell/><Cell><Data>A</Data></Cell></Row></Table></Worksheet></Workbook>',
    ["01T09:55:50 - A"],
  ],
  "Icecast's mounts log one airing once, and a title may hold a pipe": [
    "01/Jan/2015:00:55:50 +0000|/a.mp3|12|A | B\n01/Jan/2015:00:55:51 +0000|/a.aac|3|A | B\n",
    ["01T09:55:50 - /a.mp3 A | B"],
    NAMELESS,
  ],
  "Icecast's listeners are no airings": [
    '192.0.2.1 - - [01/Jan/2015:09:55:50 +0900] "GET /a.mp3 HTTP/1.1" 200 5\n',
    [],
    NAMELESS,
    /^note: .*access or error log/,
  ],
});

Deno.test("XML is decoded as it says", () => {
  const xml = '<?xml version="1.0" encoding="windows-1253"?><L><I time="9:55:50" title="Νέα"/></L>';
  assert.deepEqual(read(encode(xml, "cp1253")).rows, ["01T09:55:50 - Νέα"]);
});

Deno.test("what is too large, or of a kind that is not read, is refused with the reason", () => {
  assert.match(read(`[{"a":"${"x".repeat(10_000_000)}"}]`).said, /^error: .*10 MB at most/);
  assert.match(
    read(zipSync({ "xl/worksheets/sheet1.xml": new Uint8Array(50_000_001) }, { level: 0 })).said,
    /limit of 50 MB/,
  );
  assert.match(read(zipSync({ "content.xml": new Uint8Array(1) })).said, /no Excel workbook/);
  assert.match(read(Uint8Array.fromHex("d0cf11e0a1b11ae1")).said, /Excel 97-2003.*Save it as/);
});

Deno.test("a log of several parts loses no row, letter or line number where they meet", () => {
  const firstMs = Date.parse("2015-01-01T06:00Z");
  const titleOf = (row: number) => `${row > 9000 ? "天気のお知らせ" : "Weather"} ${"x".repeat(150)} ${row}`;
  const lines = Array.from({ length: 12_000 }, (_, row) => {
    const [year, month, day, time] = new Date(firstMs + row * 120_000).toISOString().split(/[-T.]/);
    return `${day}/${month}/${year},${time},${titleOf(row)}\r\n`;
  });
  for (const encoding of ["utf-8", "cp932"]) {
    const { entries, said } = read(encode(lines.join(""), encoding), { ...NAMELESS, timezone: "UTC" });
    assert.deepEqual([entries.length, said], [lines.length, ""]);
    const wrong = entries.find(({ fromMs, text, line }, row) =>
      fromMs !== firstMs + row * 120_000 || text !== titleOf(row) || line !== row + 1
    );
    assert.equal(wrong, undefined);
  }
});
