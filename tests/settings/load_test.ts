import assert from "node:assert/strict";
import iconv from "iconv-lite";
import { loadSettings, parseSettings } from "../../src/settings/load.ts";
import { scratch } from "../support/tools.ts";

const TEXT =
  `timezone = "Asia/Tokyo"\nday_start = "05:00:00"\n\n[channels.ch1]\ntitle = "本線オンエア"\nfolders = ["録音/ch1"]\n`;

Deno.test("a settings file means the same however Notepad saved it", async () => {
  using dir = scratch();
  const crlf = TEXT.replaceAll("\n", "\r\n");
  for (
    const bytes of [
      iconv.encode(TEXT, "utf8"),
      iconv.encode(crlf, "utf8", { addBOM: true }),
      iconv.encode(crlf, "utf16le", { addBOM: true }),
      iconv.encode(crlf, "utf16be", { addBOM: true }),
      iconv.encode(crlf, "shift_jis"),
      iconv.encode(TEXT.replace('"05:00:00"', "05:00:00"), "utf8"),
    ]
  ) {
    await Deno.writeFile(dir.at("a.toml"), bytes);
    const { day_start, channels: { ch1 }, state_dir } = await loadSettings(dir.at("a.toml"));
    assert.deepEqual([day_start, ch1.title, ch1.folders, state_dir], [18e6, "本線オンエア", [
      dir.at("録音", "ch1"),
    ], dir.at("state")]);
  }
});

Deno.test("a code page that can only be guessed is refused with its line", async () => {
  using dir = scratch();
  await Deno.writeFile(dir.at("a.toml"), iconv.encode('[channels.a]\nfolders = ["Générale"]', "win1252"));
  await assert.rejects(loadSettings(dir.at("a.toml")), /line 2: the text is not UTF-8/);
  await assert.rejects(loadSettings(dir.at("none.toml")), /There is no settings file .*init/);
});

Deno.test("a wrong setting is refused with its key and what would be right", () => {
  const channel = (id, more = "") => `[channels.${id}]\nfolders = ["rec"]\n${more}\n`;
  const tone = "source = { tone = true }";
  for (
    const [text, message] of [
      ['timzone = "UTC"', /timzone: is not known\. Did you mean timezone\?/],
      ["[server]\nbanana = 1", /server\.banana: is not known\. Known here: host, port/],
      ['timezone = "Mars/Olympus"', /timezone: must be a time zone such as "Asia\/Tokyo"/],
      ['file_length = "2s"', /file_length: must be 5s to 1d, not 2s/],
      ['day_start = "25:00:00"', /day_start: must be a whole second before 24:00:00/],
      ['[server]\nport = "80"', /server\.port: must be a (whole )?number/],
      ["[server]\nport = 70000", /server\.port: must be at most 65535/],
      ["[channels.ch1]", /channels\.ch1\.folders: is missing/],
      [channel("a", 'bitrate = "128"'), /bitrate: must be a number, written without quotes: 128$/],
      [channel("a", "[channels.a.logs]\nfolder = 'logs'"), /write \[\[channels\.a\.logs\]\] with two pairs/],
      ["[[server]]\nport = 80", /write \[server\] with one pair/],
      [channel("api"), /channels\.api: is reserved/],
      [channel('"on air"'), /is not a channel id/],
      [channel("a") + channel("A"), /only in letter case/],
      [channel("a", tone) + channel("b", tone), /channels\.b\.folders: .* overlaps a folder of a/],
      [channel("a", 'pattern = "%H"'), /channels\.a\.pattern: must give the year/],
      [String.raw`state_dir = "D:\rec"`, /state_dir: .*write a Windows path as 'D:\\rec'/],
      [String.raw`state_dir = "D:\aircheck"`, /line 1.*single quotes/],
      ["timezone = “UTC”", /line 1.*curly quote/],
    ]
  ) assert.throws(() => parseSettings(text, "/station/aircheck.toml"), message, text);
});

Deno.test("a syntax error does not repeat the line, which may hold a password", () => {
  assert.throws(
    () => parseSettings('password = "hunter2" oops', "/station/aircheck.toml"),
    (error) => /line 1/.test(error.message) && !error.message.includes("hunter2"),
  );
});

Deno.test("an empty file, and a space that only looks like one, are named as the cause", () => {
  assert.throws(() => parseSettings("\r\n", "/aircheck.toml"), /is empty/);
  assert.throws(() => parseSettings('timezone =\u00a0"UTC"', "/aircheck.toml"), /line 1.*no-break space/);
});
