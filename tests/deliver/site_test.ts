import assert from "node:assert/strict";
import { addressOf } from "../../src/deliver/site/address.ts";
import { Publisher } from "../../src/deliver/site/publisher.ts";
import { fieldsInName } from "../../src/deliver/episode_name.ts";
import { oneLine } from "../../src/deliver/text.ts";
import { DAY_MS } from "../../src/time/span.ts";
import { runOk, testWith } from "../support/tools.ts";
import { siteStudio } from "./site.ts";
import { AWKWARD, programme, put } from "./studio.ts";

const counts = ({ copied, written, removed }) => [copied, written, removed];

Deno.test("an address stays the same for ever", () => {
  // printf '["Show","Acme","North"]' | openssl dgst -sha256 -hmac 0123456789abcdef
  assert.equal(addressOf("0123456789abcdef", ["Show", "Acme", "North"]), "fad9dc8846c05c4d801e1486470365c7");
});

testWith(
  ["ffmpeg"],
  "each combination of fields has a page that only the station's index leads to",
  async () => {
    using s = await siteStudio(`sources = ["merged", "airplay"]`);
    await s.episode("01");
    await s.episode("02", "[Show][Acme][North]", "airplay");
    await s.episode("01", "[Show][Acme][North]", "airplay");
    await s.episode("01", "[Show][Bolt][]");
    await put(s.at("merged/Show/2015-01-03 11_00_00[Show][Acme][North].mp3"), "not audio");
    await put(s.at("merged/Show/._2015-01-04 11_00_00[Show][Acme][North].mp3"), s.audio);
    const { pages: [acme, bolt, ...more], index, problems } = await s.build();
    assert.deepEqual([acme.fields, acme.episodes, bolt.fields, more, problems], [
      ["Show", "Acme", "North"],
      2,
      ["Show", "Bolt", ""],
      [],
      [],
    ]);

    const sources = s.read(`${acme.path}index.html`).match(/(?<=<audio[^>]* src=")[^"]+/g);
    assert.deepEqual(sources, ["2015-01-02_11-00-00.mp3", "2015-01-01_11-00-00.mp3"]);
    assert.deepEqual(await Deno.readFile(s.at("site", acme.path, sources[0])), s.audio);
    assert.deepEqual(s.files("site").filter((path) => !/^[0-9a-f]{32}\//.test(path)), [
      "index.html",
      "style.css",
    ]);
    for (const path of s.files("site")) {
      const named = new Set(s.read(path).match(/[0-9a-f]{32}/g)?.map((address) => `${address}/`));
      if (path.startsWith(index)) assert.deepEqual(named, new Set([acme.path, bolt.path]));
      else assert.deepEqual([...named].filter((address) => !path.startsWith(address)), [], path);
    }

    await s.restart();
    assert.deepEqual((await s.build()).pages, [acme, bolt]);
    using other = await siteStudio();
    await other.episode("01");
    assert.notEqual((await other.build()).pages[0].path, acme.path);
  },
);

testWith(["ffmpeg"], "a rebuild copies only what changed, and mends what is missing", async () => {
  using s = await siteStudio();
  const first = await s.episode("01");
  const other = await s.episode("01", "[Other][][]");
  await put(s.at("site/logo.png"), "the station's own");
  const { pages: [, show] } = await s.build();
  assert.deepEqual(counts(await s.build()), [0, 0, 0]);
  await s.episode("02");
  assert.deepEqual(counts(await s.build()), [1, 3, 0]);
  await Deno.utime(first, 1, 1);
  assert.deepEqual(counts(await s.build()), [1, 0, 0]);
  await Deno.remove(s.at("site", show.path), { recursive: true });
  assert.deepEqual(counts(await s.build()), [2, 2, 0]);
  await Deno.remove(other);
  assert.deepEqual(counts(await s.build()), [0, 1, 3]);
  assert.equal([...Deno.readDirSync(s.at("site"))].length, 5);
  assert.equal(s.read("logo.png"), "the station's own");
  await Deno.rename(s.at("merged"), s.at("unmounted"));
  const { removed, problems } = await s.build();
  assert.deepEqual([removed, problems.length], [0, 1]);
});

testWith(
  ["ffmpeg"],
  "with keep_days an episode outlives its source, and goes when its own time is up",
  async () => {
    using s = await siteStudio("keep_days = 3");
    for (const day of ["01", "03", "04"]) await s.episode(day);
    assert.equal((await s.build()).pages[0].episodes, 2);
    await Deno.remove(s.at("merged"), { recursive: true });
    await s.configure(`keep_days = 3\naudio_folder = "audio"`);
    const { pages: [page] } = await s.build();
    const audio = () =>
      s.files("site").filter((path) => path.endsWith(".mp3")).map((path) => path.slice(33, 49));
    assert.deepEqual(audio(), ["audio/2015-01-03", "audio/2015-01-04"]);
    assert.match(s.read(`${page.path}index.html`), /src="audio\/2015-01-04/);
    s.clock.step(100 * DAY_MS);
    await s.build();
    s.clock.step(-100 * DAY_MS);
    s.clock.advance(1.5 * DAY_MS);
    await s.build();
    assert.deepEqual(audio(), ["audio/2015-01-04"]);
  },
);

testWith(["ffmpeg", "xmllint"], "the feed is RSS, and no field breaks out of it or of the page", async () => {
  const fields = [AWKWARD, "</dd><script>alert(1)</script>"];
  using s = await siteStudio(
    `url = "https://example.org/r&b"\ntitle = "<Radio>"\n${
      programme(fields, `from = "11:00", to = "12:00"`)
    }`,
  );
  await s.episode("01", `[${fieldsInName(fields.map(oneLine)).join("][")}]`);
  await s.episode("01", "[\u0001\uFFFF&][][]");
  const { pages } = await s.build();
  const page = pages.find((page) => page.fields[1]);
  const ask = async (xpath: string, { feed } = page) =>
    (await runOk("xmllint", ["--xpath", `string(${xpath})`, s.at("site", feed)])).stdout.trim();
  assert.equal(await ask("/rss/channel/title"), oneLine(AWKWARD));
  assert.equal(await ask("/rss/channel/title", pages.find((other) => other !== page)), "&");
  assert.equal(await ask("//enclosure/@url"), `https://example.org/r&b/${page.path}2015-01-01_11-00-00.mp3`);
  assert.equal(
    await ask("concat(//enclosure/@length, ' ', //pubDate, ' ', //*[local-name()='duration'])"),
    `${s.audio.length} Thu, 01 Jan 2015 11:00:00 GMT 3`,
  );
  for (const path of s.files("site").filter((path) => path.endsWith(".html"))) {
    assert.doesNotMatch(s.read(path), /<(script|b|Radio)>/);
  }
});

testWith(["ffmpeg"], "downloads can be left out, and the language and the stylesheet replaced", async () => {
  using s = await siteStudio();
  await s.episode("01");
  const { pages: [{ path }] } = await s.build();
  assert.match(s.read(`${path}index.html`), /download="2015-01-01 11_00_00\[Show\]\[Acme\]\[North\].mp3"/);
  await s.configure(`downloads = false\nlanguage = "ja"\nstylesheet = "ours.css"`);
  await assert.rejects(s.build(), /Cannot read dist.stylesheet/);
  await put(s.at("ours.css"), "body { color: red }");
  await s.build();
  assert.doesNotMatch(s.read(`${path}index.html`), /<a |feed/);
  assert.match(s.read(`${path}index.html`), /2015-01-01 \(木\) 11:00[^]*controlslist="nodownload"/);
  assert.deepEqual([s.read("style.css"), s.files(`site/${path}`)], ["body { color: red }", [
    "2015-01-01_11-00-00.mp3",
    "index.html",
  ]]);
});

testWith(
  ["ffmpeg"],
  "the server publishes a file once it stops growing, and a lost folder is an alarm that removes nothing",
  async () => {
    using s = await siteStudio(`sources = ["airplay"]`);
    const publisher = new Publisher(s.sink);
    const published = async () => {
      await publisher.round(s.context(), new AbortController().signal);
      return s.files("site").filter((path) => path.endsWith(".mp3")).map((path) =>
        Deno.statSync(s.at("site", path)).size
      );
    };
    const path = await s.episode("01", undefined, "airplay");
    assert.deepEqual(await published(), []);
    await Deno.writeFile(path, s.audio.subarray(-3840), { append: true });
    assert.deepEqual(await published(), []);
    assert.deepEqual(await published(), [s.audio.length + 3840]);

    await Deno.rename(s.at("airplay"), s.at("away"));
    assert.equal((await published()).length, 1);
    assert.match(s.alarms.get("publish-failed dist"), /Cannot read the merge folder/);
    await Deno.rename(s.at("away"), s.at("airplay"));
    assert.deepEqual([(await published()).length, s.alarms.size], [1, 0]);
  },
);
