import assert from "node:assert/strict";
import { latestLink } from "../../src/archive/checksums/link.ts";
import { FolderStore } from "../../src/archive/stores/folder_store.ts";
import { waitForLock } from "../../src/files/file_lock.ts";
import { adminOf, listenerOf } from "../support/admin.ts";
import { ONE_CHANNEL } from "../support/archive.ts";
import { CHROMIUM, launchBrowser } from "../support/browser.ts";
import { nameAt, namesIn, recordFinished } from "../support/replicas.ts";
import { serverIn } from "../support/server.ts";
import { scratch, testWith, until } from "../support/tools.ts";

const SETTINGS = `${ONE_CHANNEL}[backup]\nconsole_dests = [".", "s3://logs/backups"]\n`;
const ORDER = { channel: "ch1", from: "2015-01-01", to: "2015-01-01", dest: "usb" };

testWith(
  ["ffmpeg"],
  "an admin starts one backup at a time, can stop it, and only one that ends well is history",
  async () => {
    using dir = scratch();
    await recordFinished(dir.at("rec"), [0, 3], [3, 6]);
    await using server = await serverIn(dir.path, SETTINGS);
    const admin = adminOf(server);
    const send = async (method: string, path: string, json?: unknown) => {
      const response = await admin.send(method, `/api/backups${path}`, json);
      return { ...await response.json(), status: response.status };
    };
    assert.equal((await (await listenerOf(server).fetch("/api/backups")).json()).status, 403);
    assert.match((await send("POST", "", { ...ORDER, dest: undefined })).detail, /Give a destination/);
    assert.equal((await send("POST", "", { ...ORDER, to: "soon" })).status, 400);
    for (const dest of ["../usb", `${dir.path}2`, "s3://logs/backups2", "s3://logs/backups/../other"]) {
      assert.match((await send("POST", "", { ...ORDER, dest })).detail, /only within backup\.dest/);
    }
    {
      using _ = await waitForLock(dir.at("usb", ".aircheck", "backup.lock"));
      assert.equal((await send("POST", "", ORDER)).job.state, "running");
      assert.equal((await send("POST", "", ORDER)).status, 409);
      const { job, history } = await send("DELETE", "/current");
      assert.deepEqual([job.state, history, namesIn(dir.at("usb"))], ["stopped", [], []]);
    }
    assert.equal((await send("POST", "", ORDER)).status, 202);
    const entry = await until("the history", async () => (await send("GET", "")).history[0]);
    assert.deepEqual([entry.dest, entry.files, entry.trigger], [dir.at("usb"), 2, "console"]);
    assert.deepEqual((await send("POST", "/plan", ORDER)).files.map(({ state }) => state), [
      "present",
      "present",
    ]);
    const { links } = await (await admin.fetch("/api/channels/ch1/checksums")).json();
    assert.deepEqual(links, [await latestLink(new FolderStore(dir.at("rec")))]);
  },
);

testWith(
  ["ffmpeg"],
  "a mirror starts and stops with the settings, and tells an admin what it follows",
  async () => {
    using dir = scratch();
    await recordFinished(dir.at("a"), [0, 3]);
    await using server = await serverIn(dir.path, SETTINGS);
    const reload = (toml: string) =>
      Deno.writeTextFile(dir.at("aircheck.toml"), toml).then(() => server.services.station.reload());
    const mirrors = async () => (await (await adminOf(server).fetch("/api/mirrors")).json()).mirrors;
    await reload(`${ONE_CHANNEL}source = { mirror = ["a"] }`);
    await until("the copy", async () => (await mirrors())[0].lag_ms);
    const [{ active, upstreams }] = await mirrors();
    assert.deepEqual([active, upstreams], [dir.at("a"), [{
      location: dir.at("a"),
      growing: false,
      error: null,
    }]]);
    assert.deepEqual(namesIn(dir.at("rec")), [nameAt(0)]);
    await reload(ONE_CHANNEL);
    assert.deepEqual(await mirrors(), []);
  },
);

testWith(
  ["ffmpeg", CHROMIUM],
  "the console lists a backup's files, leaves out those unticked, and shows the history",
  async () => {
    using dir = scratch();
    await recordFinished(dir.at("rec"), [0, 3], [3, 6], [6, 9], [9, 12]);
    await using server = await serverIn(dir.path, SETTINGS);
    await using browser = await launchBrowser();
    const page = await adminOf(server).page(browser, { locale: "en" });
    await page.goto(`${server.url}/app/backup`);
    await page.getByLabel("Destination").fill("R&D usb");
    await page.getByRole("button", { name: "Start the backup" }).click();
    await page.getByRole("alert").getByText("has no finished recordings").waitFor();
    for (const label of ["First day", "Last day"]) await page.getByLabel(label).fill("2015-01-01");
    await page.getByRole("button", { name: "List the files" }).click();
    await page.getByLabel(nameAt(3)).click();
    await page.getByLabel(nameAt(6)).click({ modifiers: ["Shift"] });
    await page.getByText("2 chosen, 96.1 kB to copy").waitFor();
    await page.getByRole("button", { name: "Start the backup" }).click();
    await page.getByText("2 copied, 0 already there").waitFor();
    assert.deepEqual(namesIn(dir.at("R&D usb")), [nameAt(0), nameAt(9)]);

    const japanese = await adminOf(server).page(browser, {
      locale: "ja",
      viewport: { width: 360, height: 700 },
    });
    await japanese.goto(`${server.url}/app/backup`);
    await japanese.getByRole("row").filter({ hasText: "コンソール" }).getByText(dir.at("R&D usb")).waitFor();
    assert.equal(await japanese.evaluate("document.documentElement.scrollWidth"), 360);
  },
);
