import assert from "node:assert/strict";
import { adminOf } from "../support/admin.ts";
import { CHROMIUM } from "../support/browser.ts";
import { activate, consoleRig, tabTo, watchFaults } from "../support/console.ts";
import { accessibilityFaults } from "../support/player.ts";
import { isQuiet, playing, sounds, tapSpeakers } from "../support/speakers.ts";
import { testWith, until } from "../support/tools.ts";

const TITLE = "<img src=x> & FM";
const STATION = `timezone = "Asia/Tokyo"
[server]
access = "users"

[channels.ch1]
title = "${TITLE}" # shown to everyone
folders = ["rec/1"]
source = { tone = true }
format = "wav"
logo = "logo.svg"

[channels.ch2]
logo = "missing.png"
folders = ["rec/2"]
source = { tone = true }
format = "wav"
`;

/** In a page: keeps back the next answer from `path`. Once it has come, `letThrough()` hands it over. */
function holdNextAnswer(path: string) {
  const { fetch } = globalThis;
  globalThis.fetch = async (url, init) => {
    if (url !== path) return await fetch(url, init);
    globalThis.fetch = fetch;
    const text = await (await fetch(url, init)).text();
    await new Promise((resolve) => globalThis.letThrough = resolve);
    return { ok: true, text: () => text };
  };
}

testWith([CHROMIUM], "an operator runs the station from the console with the keyboard alone", async (t) => {
  await using rig = await consoleRig(STATION);
  const { access, alarms, recording, station } = rig.server.services;
  const page = await (await rig.browser.newContext({ reducedMotion: "reduce" })).newPage();
  const faults = watchFaults(page);
  await page.addInitScript(tapSpeakers);
  const tile = page.locator("[data-channel=ch1]");
  const states = () => recording.status().map(({ state }) => state).join();
  const statusFor = async (credentials) => {
    const headers = { Authorization: `Basic ${btoa(credentials)}` };
    return (await fetch(`${rig.url}/api/users`, { method: "HEAD", headers })).status;
  };
  const type = async (label, text) => {
    await tabTo(page, "textbox", label);
    await page.keyboard.press("ControlOrMeta+A");
    await page.keyboard.type(text);
  };

  await t.step("the one-time link makes the first admin", async () => {
    await page.goto(`${rig.url}/app/setup#${access.setupSecret}`);
    await type("User name", "aiko");
    assert.deepEqual(await accessibilityFaults(page), []);
    for (const _ of ["password", "again"]) {
      await page.keyboard.press("Tab");
      await page.keyboard.type("correct horse");
    }
    await page.keyboard.press("Enter");
    await page.getByText("2 of 2 recording").waitFor();
  });

  await t.step(
    "the wall shows the title as text, the logo, the meter and both pictures, and plays live",
    async () => {
      assert.equal(await tile.getByRole("heading").textContent(), TITLE);
      await until(
        "the tile to be drawn",
        () =>
          tile.evaluate((tile) =>
            tile.querySelector("img").naturalWidth === 40 &&
            parseFloat(tile.querySelector(".bar").style.getPropertyValue("--rms")) > 20 &&
            [...tile.querySelectorAll("canvas")].every((canvas) =>
              canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean)
            )
          ),
      );
      await page.locator("[data-channel=ch2] img").waitFor({ state: "detached" });
      await until("audio on the disk", () => recording.status()[1].framesWritten > 40);
      await activate(page, "button", "Listen to ch2");
      await until("ch2 to play", async () => (await playing(page))[0]?.startsWith("/ch2/"));
      await page.keyboard.press("Enter");
      assert.deepEqual(await playing(page), []);
      await page.getByRole("button", { name: "Listen to ch2", pressed: false }).waitFor();
    },
  );

  await t.step("stopping asks first, for one channel and for all", async () => {
    await page.evaluate(holdNextAnswer, "/api/recording");
    await activate(page, "button", "Stop all");
    await activate(page, "button", "Cancel");
    await activate(page, "button", `Stop recording ${TITLE}`);
    assert.equal(states(), "recording,recording");
    await page.waitForFunction(() => "letThrough" in globalThis);
    await activate(page, "button", "Stop recording");
    await tile.getByText("Stopped").waitFor();
    await page.evaluate(() => letThrough());
    assert.equal(await tile.locator(".badge").textContent(), "Stopped", "an older answer undid the stop");
    assert.equal(states(), "stopped,recording");
    await activate(page, "button", "Start all");
    await page.getByText("2 of 2 recording").waitFor();
  });

  await t.step("an alarm sounds until it is acknowledged", async () => {
    alarms.raise("backup-failed", "usb", "<b>The disk is gone</b>");
    await page.getByRole("alert").getByText("<b>The disk is gone</b>").waitFor();
    await sounds(page);
    await activate(page, "button", "Acknowledge");
    await isQuiet(page);
    assert.equal(alarms.standing().find(({ subject }) => subject === "usb").acknowledged.by, "aiko");
  });

  await t.step("a wrong setting is marked, and a right one is saved and applied", async () => {
    await activate(page, "link", "Settings");
    await activate(page, "button", TITLE);
    await type("Title", "Morning");
    await type("Gain (dB)", "99\n");
    await page.getByText("must be at most 40").waitFor();
    await type("Gain (dB)", "－３\n");
    await page.getByText("Saved and applied.").waitFor();
    assert.equal(station.settings.channels.ch1.gain_db, -3);
    assert.match(await Deno.readTextFile(station.settingsPath), /title = "Morning" # shown to everyone/);
  });

  await t.step("retention is copied to every channel, and asks before it is saved", async () => {
    await type("Days to keep", "30");
    await activate(page, "button", "Copy to all channels");
    await activate(page, "button", "Save and apply");
    await page.getByRole("dialog").getByText("ch2: Days to keep → 30").waitFor();
    assert.equal(station.settings.channels.ch2.keep_days, 0);
    await activate(page, "button", "Save and apply");
    await until("the new retention", () => station.settings.channels.ch2.keep_days === 30);
  });

  await t.step(
    "a user is added, changed and removed, a link is signed, and the audit trail tells of it all",
    async () => {
      await activate(page, "link", "Users");
      await activate(page, "button", "Add a user");
      await page.getByRole("dialog").waitFor();
      await type("User name", "bo");
      await type(/^New password\s*8/, "another horse");
      await type("New password again", "another horse\n");
      await page.getByRole("cell", { name: "Listener" }).waitFor();
      await activate(page, "button", "Change role: bo");
      await page.keyboard.type("A");
      await activate(page, "button", "Save");
      await page.getByRole("row", { name: /^bo Admin/ }).waitFor();
      await activate(page, "button", "Set password: bo");
      await page.keyboard.type("a third horse");
      await type("New password again", "a third horse\n");
      await page.getByRole("dialog").waitFor({ state: "detached" });
      assert.equal(await statusFor("bo:a third horse"), 200);
      await type("From", "2015-01-01 10:06");
      await type("To", "10:07\n");
      assert.match(
        await page.getByLabel("Player page").inputValue(),
        /embed\/ch1\/2015-01-01T10:06:00\?to=.*10:07:00&token=ch1\./,
      );
      await activate(page, "button", "Remove: bo");
      await activate(page, "button", "Remove");
      await until("bo to go", () => !access.users.find("bo"));
      await activate(page, "link", "Audit trail");
      const [download] = await Promise.all([
        page.waitForEvent("download"),
        activate(page, "link", "Download CSV"),
      ]);
      const csv = await Deno.readTextFile(await download.path());
      for (const line of ["listen,ch2", "recording-stop,,,,ch1", "user-remove,,,,bo"]) {
        assert.ok(csv.includes(`aiko,session,127.0.0.1,${line}`), line);
      }
    },
  );

  await t.step("the lock covers every tab, outlasts a reload, and still sounds an alarm", async () => {
    const other = await page.context().newPage();
    await other.goto(`${rig.url}/`);
    await other.getByRole("button", { name: "aiko" }).waitFor();
    await activate(page, "button", "Lock the screen");
    for (const tab of [page, other]) await tab.getByRole("heading", { name: "Locked" }).waitFor();
    await other.close();
    alarms.raise("backup-failed", "nas", "The share is gone");
    await sounds(page);
    await activate(page, "button", "Silence");
    await isQuiet(page);
    await page.reload();
    await type("Password of aiko", "wrong horse\n");
    await page.getByText("The password is wrong.").waitFor();
    assert.deepEqual(await accessibilityFaults(page), []);
    assert.equal(states(), "recording,recording");
    await type("Password of aiko", "correct horse\n");
    await page.getByRole("link", { name: "Download CSV" }).waitFor();
  });

  await t.step("changing one's own password needs the current one", async () => {
    await activate(page, "button", "aiko");
    await activate(page, "button", "Change password");
    await type(/^New password\s*8/, "a newer horse");
    await type("New password again", "a newer horse");
    await type("Current password", "wrong horse\n");
    await page.getByText("The current password is wrong.").waitFor();
    await type("Current password", "correct horse\n");
    await page.getByText("Password changed.").waitFor();
  });

  await t.step("signing out and in again leads back only to a page of this server", async () => {
    await activate(page, "button", "aiko");
    await activate(page, "button", "Sign out");
    // A poll that is refused meanwhile starts the same navigation again, which `waitForURL` takes for a failure.
    await until("the sign-in page", () => page.url() === `${rig.url}/app/sign-in?next=%2Fapp%2Faudit`);
    await page.goto(`${rig.url}/app/sign-in?next=//localhost:${new URL(rig.url).port}/app/status`);
    await type("User name", "aiko");
    await type("Password", "a newer horse\n");
    await page.waitForURL(({ origin, pathname }) => origin === rig.url && pathname === "/");
  });

  assert.deepEqual(faults, []);
});

testWith(
  [CHROMIUM],
  "every page passes axe and fits, in English on a desk and in Japanese, dark, on a phone",
  async () => {
    await using rig = await consoleRig(
      `${STATION}[channels.copy]\nfolders = ["copy"]\nsource = { mirror = ["rec/1"] }`,
    );
    const admin = adminOf(rig.server);
    await (await admin.send("POST", "/api/recording/ch2/stop")).body.cancel();
    rig.server.services.alarms.raise("backup-failed", "usb", `Cannot write /mnt/${"long".repeat(30)}`);
    const phone = {
      locale: "ja",
      colorScheme: "dark",
      hasTouch: true,
      viewport: { width: 360, height: 700 },
    };
    for (const [options, heading] of [[{ locale: "en" }, "Audit trail"], [phone, "監査ログ"]]) {
      const page = await admin.page(rig.browser, { ...options, reducedMotion: "reduce" });
      const faults = watchFaults(page);
      const check = async (ready: string) => {
        await page.locator(`${ready}:visible`).first().waitFor();
        assert.deepEqual([...faults, ...await accessibilityFaults(page)], [], page.url());
        assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), page.url());
      };
      await page.goto(`${rig.url}/app/sign-in`);
      await check("form");
      await page.goto(`${rig.url}/app/`);
      await page.locator(".ringing").waitFor();
      await page.locator(".console-bar").waitFor();
      for (const link of await page.locator(".console-bar a").all()) {
        const path = await link.getAttribute("href");
        await link.click();
        await page.waitForURL(rig.url + path);
        if (path.endsWith("/status")) await page.getByRole("cell", { name: /rec.1/ }).waitFor();
        const hasRows = /status|events|users|audit/.test(path);
        await check(`.console-bar + :not([aria-busy]) ${hasRows ? "tbody tr" : ".card"}`);
        assert.equal(await page.locator(".notice").count(), 0, page.url());
      }
      assert.ok((await page.locator(".topbar").boundingBox()).height < 60, "the header takes one line");
      assert.equal(await page.getByRole("heading", { level: 1 }).textContent(), heading);
      await page.context().close();
    }
  },
);
