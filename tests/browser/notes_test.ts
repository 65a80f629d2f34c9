import assert from "node:assert/strict";
import { adminOf, listenerOf } from "../support/admin.ts";
import { CHROMIUM, launchBrowser } from "../support/browser.ts";
import { ONE_LOG, writeFiles } from "../support/logs.ts";
import { accessibilityFaults, writeTimeCode } from "../support/player.ts";
import { serverIn } from "../support/server.ts";
import { scratch, testWith } from "../support/tools.ts";

testWith(
  [CHROMIUM, "ffmpeg"],
  "a note and a hold are made in the player, shown, found and removed",
  async () => {
    using dir = scratch();
    await writeTimeCode(dir.at("rec/20150101120000.mp3"), 0, 20);
    await writeFiles(dir.at("logs"), { "20150101.csv": "Start,End,Title\n12:00:01,12:00:15,Acme\n" });
    await using server = await serverIn(dir.path, ONE_LOG);
    await using browser = await launchBrowser();
    const page = await adminOf(server).page(browser, {
      locale: "en-GB",
      viewport: { width: 1280, height: 720 },
    });
    await page.goto(`${server.url}/?channel=ch1&at=2015-01-01T12:00:03`);
    await page.getByRole("tab", { name: "Notes" }).click();
    const rows = page.locator(".notes-panel li");
    async function add(button: string, from: string, to: string, text: string) {
      for (const [end, time] of [["OUT", to], ["IN", from]]) {
        await page.getByLabel(`${end} time`).fill(time);
        await page.keyboard.press("Enter");
      }
      await page.getByRole("button", { name: button }).click();
      await page.keyboard.type(text);
      await page.keyboard.press("Enter");
      await rows.filter({ hasText: text }).waitFor();
    }
    await add("Put on hold", "12:00:00", "12:00:18", "Complaint 114");
    await add("Add a note", "12:00:05", "12:00:09", "<img src=x> cut short");
    assert.deepEqual(await accessibilityFaults(page), []);
    const { entries: [hold] } = await (await listenerOf(server).fetch("/api/channels/ch1/holds")).json();
    assert.deepEqual([hold.from.slice(11, 19), hold.to.slice(11, 19)], ["12:00:00", "12:00:18"]);

    await rows.first().locator(".when").click();
    await page.getByRole("button", { name: "1 min", exact: true }).click();
    await page.getByRole("tab", { name: "Log" }).click();
    await page.getByLabel("Search the logs").fill("complaint");
    await page.getByRole("option").filter({ hasText: "Hold: Complaint 114" }).waitFor();

    await page.getByRole("tab", { name: "Notes" }).click();
    await page.getByRole("button", { name: "Remove the hold" }).click();
    await page.getByRole("button", { name: "Remove", exact: true }).click();
    await rows.filter({ hasText: "Complaint" }).waitFor({ state: "detached" });
    assert.equal(await rows.count(), 1);
  },
);
