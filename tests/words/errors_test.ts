import assert from "node:assert/strict";
import { ERROR_WORDS } from "../../src/base/words/errors/mod.ts";
import { fill, SLOT } from "../../src/base/words/template.ts";
import { translate } from "../../src/base/words/translate.ts";
import { stringifyTranslated } from "../../routes/translations.ts";
import { serverIn } from "../support/server.ts";
import { scratch } from "../support/tools.ts";
import { callsOf, SOURCES } from "./source.ts";

const JAPANESE = /[぀-鿿]/;
const STRING = /"(?:[^"\\\n]|\\.)*"|`(?:[^`$]|\$\{(?:[^{}]|\{[^{}]*\})*\}|\$)*`/.source;

/** What only a command meets, or only a start or a fault of another program's protocol. */
const ENGLISH_ONLY = new RegExp(
  "^src/(commands|demo|station/(doctor|reload_requests|access)|access/settings|archive/(checksums/link|names/)|" +
    "archive/stores/(peer_store|s3/))",
);

Deno.test("every error that a browser can meet has a translation", () => {
  const thrown = callsOf(/new (?:AircheckError\(\s*"[a-z-]+",|HTTPException\(\d+, \{\s*message:)/g)
    .filter(({ path }) => !ENGLISH_ONLY.test(path))
    .map(({ args }) => new RegExp(`^(?:${STRING})(?:\\s*\\+\\s*(?:${STRING}))*`).exec(args)?.[0] ?? "")
    .map((source) =>
      source.slice(1, -1).replace(/\$\{(?:[^{}]|\{[^{}]*\})*\}/g, "7").replace(/["`]\s*\+\s*["`]/g, "")
    )
    // With fewer words it only joins values.
    .filter((text) => (text.match(/[a-z]{2,}/gi) ?? []).length > 1);
  assert.ok(thrown.length > 200);
  assert.deepEqual(thrown.filter((text) => !JAPANESE.test(translate(text, "ja"))), []);
});

Deno.test("every translated error is one that the code still has, and finds its own entry", () => {
  const words = (text: string) => text.match(/[a-z]+/gi)?.join(" ") ?? "";
  const code = words(SOURCES.map(({ text }) => text).join("\n"));
  // The code puts these together from smaller pieces.
  const assembled = [
    "{id} has no audio from {from} to {to}",
    "must be above {least}",
    "must be at most {most}",
  ];
  const isStale = (english: string) =>
    !assembled.includes(english) &&
    english.replace(SLOT, ":").split(/[:.,]/).some((part) => !code.includes(words(part)));
  assert.deepEqual(ERROR_WORDS.map(([english]) => english).filter(isStale), []);
  for (const [english, japanese] of ERROR_WORDS) {
    const valueOf = (slot: string) => `<${slot}>`;
    assert.equal(translate(fill(english, valueOf), "ja"), fill(japanese, valueOf));
  }
});

Deno.test("causes are translated, and people's text and the system's words are not", () => {
  for (
    const [english, japanese] of [
      [
        'There is no saved spot "the disk is full. {name} $&"',
        "素材「the disk is full. {name} $&」は保存されていません",
      ],
      [
        "Track 2: A clip must be at least a millisecond long",
        "トラック 2：範囲は 1 ミリ秒以上にしてください",
      ],
      ["Cannot read a.mp3: Bad message (os error 74)", "a.mp3 を読み出せません：Bad message (os error 74)"],
      ["Something new. The backup is not complete.", "Something new. バックアップは完了していません"],
      [
        "It is not right:\n  a.b: must be at most 9",
        "入力内容に誤りがあります（It）：\n  a.b: 9 以下にしてください",
      ],
    ]
  ) {
    assert.equal(translate(english, "ja"), japanese);
    assert.equal(translate(english, "en"), english);
  }
  const job = {
    text: "the disk is full",
    reason: "link",
    runs: [{ problems: ["the disk is full", "Odd one"] }],
  };
  assert.deepEqual(JSON.parse(stringifyTranslated(job, "ja")), {
    ...job,
    runs: [{ ...job.runs[0], local_problems: ["ディスクに空きがありません", "Odd one"] }],
  });
});

Deno.test("a refusal comes in the reader's language beside its English, and shows a listener no path", async () => {
  using dir = scratch();
  await Deno.mkdir(dir.at("rec"));
  await using server = await serverIn(
    dir.path,
    'timezone = "UTC"\n[channels.ch1]\nfolders = ["rec"]\n[[channels.ch1.logs]]\nname = "APS"\nfolder = "gone"\n',
  );
  const browser = { "Accept-Language": "ja", "User-Agent": "Mozilla/5.0" };
  const ask = (path: string, more = {}) => fetch(server.url + path, { headers: { ...browser, ...more } });
  assert.partialDeepStrictEqual(
    await (await ask("/ch1/2020-01-01T12:00:00.mp3?duration=1m")).json(),
    {
      detail:
        "ch1 has no audio from 2020-01-01T12:00:00+00:00 to 2020-01-01T12:01:00+00:00. It has no recordings at all.",
      local_detail:
        "ch1 には 2020-01-01 12:00:00 〜 2020-01-01 12:01:00 の録音がありません。このチャンネルには録音がまったくありません",
    },
  );
  const page = await (await ask("/api/events?from=<b>", { Accept: "text/html" })).text();
  assert.match(page, /<html lang="ja">[^]*<p>「&lt;b&gt;」は日時として読めません/);
  const english = { Accept: "application/json", "Accept-Language": "en", Cookie: "aircheck_language=ja" };
  assert.equal((await (await ask("/api/events?from=x", english)).json()).local_detail, undefined);
  const logs = await (await ask("/api/channels/ch1/logs/2020-01-01")).text();
  assert.match(logs, /フォルダ \[folder \d\] を読み出せません/);
  assert.ok(!logs.includes(dir.path));
});
