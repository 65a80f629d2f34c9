import assert from "node:assert/strict";
import { healthOf } from "../../src/monitor/health.ts";
import { startHeartbeat } from "../../src/monitor/heartbeat.ts";
import { formatNeededAt } from "../../src/monitor/webhook_formats.ts";
import { adminOf } from "../support/admin.ts";
import { findCondaTool } from "../support/conda_tools.ts";
import { listening } from "../support/listening.ts";
import { serverIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { scratch, testWith, until } from "../support/tools.ts";
import { bookIn, passUntil } from "./book.ts";
import { HEAD } from "./mail_server.ts";

const NOON = "2026-06-01T12:00:00Z";

/** What each service shows for a post, by its own rules: a status where it refuses, undefined where it drops. */
const RULES = {
  slack: ({ text, mrkdwn }) => typeof text === "string" ? mrkdwn === false && text : 400,
  mattermost: ({ text, type }) => text && (!type || type.startsWith("custom_")) ? text : 400,
  discord: ({ content, allowed_mentions }, { searchParams }) =>
    !content || content.length > 2000
      ? 400
      : allowed_mentions?.parse.length === 0 && searchParams.get("wait") === "true" && content,
  teams: ({ type, attachments: [{ contentType, content } = {}] = [] }) =>
    type === "message" && contentType === "application/vnd.microsoft.card.adaptive" &&
    content.type === "AdaptiveCard" && content.body.map(({ inlines }) => inlines[0].text).join(": "),
  own: ({ type, subject }) => `${type} ${subject}`,
};

function services() {
  const shown = Object.fromEntries([...Object.keys(RULES), "ping"].map((name) => [name, [] as string[]]));
  const down = new Set<string>();
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const url = new URL(request.url);
    const name = url.pathname.slice(1);
    const outcome = down.has(name)
      ? 503
      : name === "ping"
      ? request.method
      : RULES[name](await request.json(), url);
    if (typeof outcome === "string") shown[name].push(outcome);
    return new Response(null, { status: typeof outcome === "number" ? outcome : 200 });
  });
  const url = (name: string) => `url = "http://127.0.0.1:${server.addr.port}/${name}"\n`;
  const hook = (name: string) => `[alarms.webhooks.${name}]\n${url(name)}format = "${name}"\n`;
  return { shown, down, url, hook, [Symbol.asyncDispose]: () => server.shutdown() };
}

Deno.test("each chat service shows an alarm as plain text, however long it is", async () => {
  using dir = scratch();
  await using chat = services();
  const clock = new SimulatedClock(NOON);
  const names = ["slack", "mattermost", "discord", "teams"];
  await using server = await serverIn(dir.path, HEAD + names.map(chat.hook).join(""), clock);
  server.services.alarms.raise("merge-failed", "朝", String.raw`<!here> @ana \\nas\a_b *x*`);
  server.services.alarms.raise("merge-failed", "_".repeat(900), "*".repeat(5000));
  await passUntil(clock, 1000, "the posts", () => names.every((name) => chat.shown[name].length === 2));
  assert.deepEqual(names.map((name) => chat.shown[name][0].replace("\u200b", "·")), [
    String.raw`[rec-a] ALARM merge-failed 朝: &lt;!here&gt; @ana \\nas\a_b *x*`,
    String.raw`\[rec-a\] ALARM merge-failed 朝: &lt;!here&gt; @·ana \\\\nas\\a\_b \*x\*`,
    String.raw`\[rec-a\] ALARM merge-failed 朝: \<!here\> @ana \\\\nas\\a\_b \*x\*`,
    String.raw`[rec-a] ALARM merge-failed 朝: <!here> @ana \\nas\a_b *x*`,
  ]);
  server.services.alarms.raise("merge-failed", "lines", "a\r\n# b\n\n    c");
  await passUntil(clock, 1000, "the lines", () => names.every((name) => chat.shown[name].length === 3));
  for (const name of ["mattermost", "discord"]) assert.match(chat.shown[name][2], /lines: a # b c$/);
  assert.deepEqual(
    ["https://discord.com/api/webhooks/1/a", "https://notdiscord.com/"].map(formatNeededAt),
    ["discord", undefined],
  );
});

Deno.test("a webhook that is down holds up no other, and is forgotten when it leaves the settings", async () => {
  using dir = scratch();
  await using chat = services();
  const clock = new SimulatedClock(NOON);
  const own = `${HEAD}[alarms.webhook]\n${chat.url("own")}`;
  await using server = await serverIn(dir.path, own + chat.hook("teams"), clock);
  const { alarms, station } = server.services;
  const reload = (toml: string) =>
    Deno.writeTextFile(dir.at("aircheck.toml"), toml).then(() => station.reload());
  chat.down.add("teams");
  const answer = await adminOf(server).send("POST", "/api/alarms/test");
  assert.deepEqual(await answer.json(), { targets: ["webhook", "webhooks.teams"] });
  await passUntil(clock, 4000, "word of the other", () => chat.shown.own.length === 2);
  await reload(own);
  await until("the clearing", () => chat.shown.own.length === 3);
  assert.deepEqual(chat.shown.own, ["note alarms", "raised webhooks.teams", "cleared webhooks.teams"]);
  chat.down.clear();
  await reload(own + chat.hook("teams"));
  alarms.raise("merge-failed", "News", "No room");
  await passUntil(clock, 1000, "the post", () => chat.shown.teams.length > 0);
  assert.deepEqual(chat.shown.teams, ["[rec-a] ALARM merge-failed News: No room"]);
});

testWith(
  [{ ntfy: !!findCondaTool("ntfy") }],
  "ntfy shows a title and a text, and an alarm is urgent",
  async () => {
    using dir = scratch();
    await Deno.writeTextFile(dir.at("ntfy.yml"), "");
    await using ntfy = await listening((port) => [findCondaTool("ntfy"), {
      args: ["serve", "--config", dir.at("ntfy.yml"), "--listen-http", `127.0.0.1:${port}`],
    }]);
    const topic = `http://${ntfy.address}/radio`;
    await using server = await serverIn(
      dir.path,
      `${HEAD}[alarms.webhook]\nurl = "${topic}"\nformat = "ntfy"`,
    );
    const { alarms } = server.services;
    alarms.raise("merge-failed", "朝 & 夜", "空きがない");
    alarms.clear("merge-failed", "朝 & 夜");
    alarms.raise("merge-failed", "long", "長".repeat(5000));
    const messages = await until("three messages", async () => {
      const lines = (await (await fetch(`${topic}/json?poll=1`)).text()).split("\n").filter(Boolean);
      return lines.length === 3 && lines.map((line) => JSON.parse(line));
    });
    assert.deepEqual(messages.map(({ title, priority }) => [title, priority]), [
      ["[rec-a] ALARM merge-failed 朝 & 夜", 4],
      ["[rec-a] CLEARED merge-failed 朝 & 夜", undefined],
      ["[rec-a] ALARM merge-failed long", 4],
    ]);
    assert.equal(messages[0].message, "空きがない");
    assert.match(messages[2].message, /^長+…?$/);
  },
);

Deno.test("a server with a heartbeat calls its URL, and a URL that fails is an alarm", async () => {
  using dir = scratch();
  await using chat = services();
  const clock = new SimulatedClock(NOON);
  await using server = await serverIn(dir.path, `${HEAD}[alarms.heartbeat]\n${chat.url("ping")}`, clock);
  const isFailing = () => server.services.alarms.isStanding("notify-failed", "heartbeat");
  chat.down.add("ping");
  await passUntil(clock, 60_000, "the alarm", isFailing);
  chat.down.clear();
  await passUntil(clock, 60_000, "its clearing", () => !isFailing());
  assert.equal(chat.shown.ping[0], "GET");
});

Deno.test("the heartbeat is silent at first, while a channel fails, and while alarms cannot get out", async () => {
  using dir = scratch();
  await using chat = services();
  for (const strict of [false, true]) {
    const clock = new SimulatedClock(NOON);
    using state = bookIn(dir.path, clock);
    const { book } = state;
    // A round has ended when the loop goes to sleep.
    let rounds = 0;
    const sleep = clock.sleep.bind(clock);
    clock.sleep = (...args) => (rounds++, sleep(...args));
    const settings = {
      url: /"(.*)"/.exec(chat.url("ping"))[1],
      every: 60_000,
      method: "POST",
      headers: {},
      strict,
    };
    const health = () => healthOf(["ch1"], [], book.standing());
    chat.shown.ping.length = 0;
    await using _heartbeat = startHeartbeat(settings, { book, clock, health });
    await until("the first round", () => rounds === 1);
    const calls = [chat.shown.ping.length];
    for (const alarm of [["dead-air", "ch1"], ["notify-failed", "email"], ["disk-low", "rec"], undefined]) {
      if (alarm) book.raise(...alarm, "Failed");
      clock.advance(60_000);
      await until("a round", () => rounds > calls.length);
      calls.push(chat.shown.ping.length);
      if (alarm) book.clear(...alarm);
    }
    assert.deepEqual(calls, strict ? [0, 0, 0, 0, 1] : [0, 0, 0, 1, 2]);
  }
});
