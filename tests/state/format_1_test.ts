// What the release of format version 1 stored must open whole. The expected values are what that release answered.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { aircheck, ROOT } from "../support/aircheck.ts";
import { serverIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { runOk, scratch, testWith } from "../support/tools.ts";

const CLIP = "/ch1/2026-12-24T14:04:23?to=2026-12-24T14:04:29";
const CLIP_PCM_SHA256 = "e9d2cba2c94cec3db1a63030528ea6c092c8609a62953e31be37d6b7db822eaf";
const LINK_TOKEN = "ch1.my13kbtk.my13kgg8.mz7ys52w.1.rVPYwX2tealxZoNi_c6D7m";
const headers = { Authorization: `Basic ${btoa("aiko:correct horse")}` };

function copyOfFixture() {
  const dir = scratch();
  cpSync(join(ROOT, "fixtures", "format-1"), dir.path, { recursive: true });
  return dir;
}

/** Serves one of the folders, a day after it was written. */
async function serve(dir, folder: string) {
  const toml = (await Deno.readTextFile(dir.at("aircheck.toml")))
    .replace(/^source = .*\n/m, "").replace('["rec"]', `["${folder}"]`);
  return await serverIn(dir.path, toml, new SimulatedClock("2026-12-25T12:00:00Z"));
}

async function decodedDigest(path: string) {
  const { bytes } = await runOk("ffmpeg", ["-v", "error", "-i", path, "-f", "s16le", "-"]);
  return createHash("sha256").update(bytes).digest("hex");
}

for (const folder of ["rec", "backup"]) {
  testWith(["ffmpeg"], `format 1: ${folder} verifies, and plays the same audio by an old link`, async () => {
    using dir = copyOfFixture();
    const verified = await aircheck(["verify", folder, "--json"], { cwd: dir.path });
    const [verdict] = JSON.parse(verified.stdout).archives;
    assert.deepEqual([verified.code, verdict.intact, verdict.unlisted], [0, 4, []]);

    await using server = await serve(dir, folder);
    const response = await fetch(`${server.url}${CLIP}&token=${LINK_TOKEN}`);
    assert.equal(response.headers.get("Aircheck-Gap-Count"), "0");
    await Deno.writeFile(dir.at("clip.mp3"), await response.bytes());
    assert.equal(await decodedDigest(dir.at("clip.mp3")), CLIP_PCM_SHA256);
  });
}

Deno.test("format 1: the state database keeps its users, audit trail, cut lists and backups", async () => {
  using dir = copyOfFixture();
  const history = await aircheck(["backup", "--history", "--json"], { cwd: dir.path });
  assert.match(history.stdout, /57188/);

  await using server = await serve(dir, "rec");
  const get = async (path: string) => await (await fetch(server.url + path, { headers })).json();
  const actions = (await get("/api/audit")).entries.map(({ action }) => action);
  assert.deepEqual(actions.toSorted(), ["cut-list-save", "link-create", "listen", "user-add"]);
  const list = await get("/api/cut-lists/morning");
  assert.deepEqual([list.titles, list.tracks[0].from], [["朝の番組"], "2026-12-24T14:04:23+09:00"]);
  const { peaks } = await get("/api/channels/ch1/levels?from=2026-12-24T14:04:23&to=2026-12-24T14:04:29");
  assert.deepEqual([peaks[0], peaks[20]], [-11, -28]);
});
