import assert from "node:assert/strict";
import { adminOf } from "../support/admin.ts";
import { CHROMIUM, launchBrowser } from "../support/browser.ts";
import { accessibilityFaults, clockReads, eavesdrop, openPage, writeTimeCode } from "../support/player.ts";
import { serverIn } from "../support/server.ts";
import { scratch, testWith } from "../support/tools.ts";

const LOUD_STYLE =
  `<style>* { font: 40px serif !important; letter-spacing: 9px !important; padding: 30px !important;
  text-transform: uppercase !important; direction: rtl !important } button, div { display: none !important }</style>`;

/** An intranet of its own origin, in Shift_JIS as many are. It shows whatever its address gives it. */
function intranet() {
  return Deno.serve({ port: 0, hostname: "127.0.0.1", onListen() {} }, ({ url }) => {
    const { lang = "en", body } = Object.fromEntries(new URL(url).searchParams);
    const text =
      `<!DOCTYPE html><html lang="${lang}"><title>Intranet</title><main><h1>Spots</h1>${body}</main>`;
    return new Response(text, { headers: { "Content-Type": "text/html; charset=shift_jis" } });
  });
}

testWith([CHROMIUM, "ffmpeg"], "the embedded player", async (t) => {
  using dir = scratch();
  await writeTimeCode(dir.at("rec", "20150101120000.mp3"), 0, 20);
  await using allowed = intranet();
  await using stranger = intranet();
  const originOf = ({ addr }) => `http://127.0.0.1:${addr.port}`;
  await using server = await serverIn(
    dir.path,
    `timezone = "Asia/Tokyo"\nserver = { access = "users", embed_origins = ["${originOf(allowed)}"] }
    channels.ch1 = { title = "On <air>", folders = ["rec"] }`,
  );
  const span = { channel: "ch1", from: "2015-01-01T12:00:10", to: "2015-01-01T12:00:11" };
  const { token } = await (await adminOf(server).send("POST", "/api/links", span)).json();
  const element = `<script src="${server.url}/embed.js"></script>
    <aircheck-player channel="ch1" from="${span.from}" to="12:00:11" token="${token}"></aircheck-player>`;
  const frame =
    `<iframe title="Spot" src="${server.url}/embed/ch1/${span.from}?duration=1&token=${token}"></iframe>`;
  await using browser = await launchBrowser();
  const page = await openPage(browser, "about:blank");
  const visit = (host, body: string, lang = "en") =>
    page.goto(`${originOf(host)}/?${new URLSearchParams({ body, lang })}`);

  await t.step("plays just its span on a page of another origin", async () => {
    await visit(allowed, element);
    await page.getByText("On <air>").waitFor();
    const takeNotes = await eavesdrop(page);
    await page.locator("aircheck-player audio").first().evaluate((audio) => {
      // Its clock shows whole seconds, so this has it listened to more often.
      const clock = audio.getRootNode().querySelector("[role=timer]");
      setInterval(() => clock.append(""), 30);
    });
    await page.getByRole("button", { name: "Play" }).click();
    await clockReads(page, "12:00:11");
    await page.getByRole("button", { name: "Play" }).waitFor();
    const heard = (await takeNotes()).flatMap(({ heard }) => heard ?? []);
    assert.ok(heard.length > 0 && heard.every((second) => second > 9.95 && second < 11.05), `heard ${heard}`);
    assert.deepEqual(await accessibilityFaults(page), []);
  });

  await t.step("looks the same whatever the host's style, and speaks the host's language", async () => {
    const looks = [];
    for (const style of ["", LOUD_STYLE]) {
      await visit(allowed, style + element, "ja");
      await page.getByText("2015年1月1日(木)").waitFor();
      looks.push(
        await Promise.all(["button", "b", "[role=timer]"].map(async (part) => {
          const { width, height } = (await page.locator(`aircheck-player ${part}`).boundingBox())!;
          return [width, height];
        })),
      );
    }
    assert.deepEqual(looks[1], looks[0]);
  });

  await t.step("follows a change of its attributes, and shows a refusal", async () => {
    await page.locator("aircheck-player").evaluate((player) => player.setAttribute("to", "12:00:15"));
    await page.getByRole("alert").getByText("このリンクで聴けるのは ch1").waitFor();
  });

  await t.step("plays in an iframe", async () => {
    await visit(allowed, frame);
    await page.frameLocator("iframe").getByRole("button", { name: "Play" }).click();
    await clockReads(page.frameLocator("iframe"), "12:00:11");
    assert.deepEqual(page.errors, []);
  });

  await t.step("works on no other origin", async () => {
    await visit(stranger, element + frame);
    await page.getByText("does not allow this site").waitFor();
    assert.equal(await page.frameLocator("iframe").locator("aircheck-player").count(), 0);
  });
});
