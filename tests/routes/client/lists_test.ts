import assert from "node:assert/strict";
import { probe, writeForeign } from "../../support/audio.ts";
import { serverIn } from "../../support/server.ts";
import { scratch, testWith } from "../../support/tools.ts";

const CHANNEL = `[channels.ch1]\ntitle = "<b>Air</b> & more"\nfolders = ["rec"]\n`;

/** A page's text, and its links by their text. */
async function read(url: string, headers = {}) {
  const response = await fetch(url, { headers });
  const text = await response.text();
  const links = [...text.matchAll(/<a [^>]*?href="([^"]*)">(.*?)<\/a>/g)]
    .map(([, href, label]) => [label, new URL(href.replaceAll("&amp;", "&"), response.url).href]);
  return { status: response.status, text, links: Object.fromEntries(links.reverse()) };
}

testWith(["ffmpeg"], "the plain lists lead from the channels to an hour's audio with no script", async () => {
  using dir = scratch();
  await Promise.all(
    ["20150101251000", "20150203120000"].map((name) => writeForeign(dir.at("rec", `${name}.mp3`), 2)),
  );
  await using server = await serverIn(
    dir.path,
    `timezone = "Asia/Tokyo"\nday_start = "05:00:00"\n${CHANNEL}`,
  );

  const channels = await read(`${server.url}/app/lists`);
  const days = await read(channels.links["&lt;b&gt;Air&lt;/b&gt; &amp; more"]);
  assert.deepEqual(Object.keys(days.links).filter((label) => /^\d/.test(label)), [
    "2015-01-01 Thu",
    "2015-02-03 Tue",
  ]);
  const hours = await read(days.links["2015-01-01 Thu"]);
  assert.deepEqual(Object.keys(hours.links).filter((label) => /^\d\d:/.test(label)), ["25:00"]);
  assert.match(hours.text, /Missing 25:00:00–25:10:00, 25:10:02–26:00:00/);
  assert.equal(hours.links["25:00"], `${server.url}/ch1/2015-01-02T01:10:00`);
  assert.equal(Math.round((await probe(hours.links.Download)).seconds), 2);
  assert.equal(hours.links["2015-02-03 →"], `${server.url}/ch1/2015-02-03/`);
  for (const { text } of [channels, days, hours]) assert.doesNotMatch(text, /<script|<b>/);

  assert.match(
    (await read(`${server.url}/ch1`, { "Accept-Language": "fr, ja;q=0.8, en;q=0.5" })).text,
    /2015年1月/,
  );
  assert.match((await read(`${server.url}/ch1/?lang=ja`)).links["2015-01-01 木"], /\?lang=ja$/);
  assert.match((await read(`${server.url}/ch1/2015-01-20/`)).text, /Nothing is recorded on this day/);
  assert.equal((await read(`${server.url}/ch1/2015-13-01/`)).status, 400);
  assert.equal((await read(`${server.url}/ch9/`)).status, 404);
});

testWith(
  ["ffmpeg"],
  "a station's title and stylesheet replace ours, and export = false hides downloads",
  async () => {
    using dir = scratch();
    await writeForeign(dir.at("rec", "20261025023000+0100.mp3"), 1);
    await Deno.writeTextFile(dir.at("look.txt"), "body { color: teal }");
    const settings =
      `timezone = "Europe/Berlin"\nserver.export = false\ndisplay = { title = "FM 東", stylesheet = "look.txt" }\n`;
    await using server = await serverIn(dir.path, settings + CHANNEL);

    const { text, links } = await read(`${server.url}/ch1/2026-10-25/`);
    assert.match(text, /<title>.* – FM 東<\/title>/);
    assert.equal(links.Download, undefined);
    const style = await fetch(server.url + /rel="stylesheet" href="([^"]+)"/.exec(text)![1]);
    assert.deepEqual([style.headers.get("Content-Type"), await style.text()], [
      "text/css",
      "body { color: teal }",
    ]);
    // The clocks go back that night, and only the second pass through 02:00 is recorded.
    assert.equal(text.match(/<th scope="row">/g)!.length, 25);
    assert.equal(Math.round((await probe(links["02:00 (+01:00)"])).seconds), 1);
  },
);
