// The real process under faults. After each, every second that arrived plays at its time, and the gaps are true.
import assert from "node:assert/strict";
import { globSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { aircheck } from "../support/aircheck.ts";
import { SMALL_DISK, smallDisk } from "../support/small_disk.ts";
import { scratch, testWith } from "../support/tools.ts";
import { checkedBySha256sum, recordingsIn, seededRandom } from "./support/rig.ts";
import { beepSource, recorderIn, writeSettings } from "./support/station.ts";
import { beepStream } from "./support/stream_server.ts";

/** What kill -9 may lose, unless the machine has just paused. */
const STATED_MS = 1000;
/** A run is filled out to whole frames at both ends. */
const EDGE_MS = 120;

/** Checks that the gaps are these outages: each covers `sure`, and lies within `most`. */
function assertGaps(gaps: number[][], outages: { sure: number[]; most: number[] }[]) {
  const story = JSON.stringify({ gaps, outages });
  assert.equal(gaps.length, outages.length, story);
  for (const [index, [fromMs, toMs]] of gaps.entries()) {
    const { sure, most } = outages[index];
    assert.ok(
      fromMs >= most[0] && fromMs <= sure[0] + EDGE_MS && toMs >= sure[1] - EDGE_MS && toMs <= most[1],
      story,
    );
  }
}

const hasChecksum = (folder: string, name: string) =>
  globSync(`${folder}/.aircheck/checksums/*.sha256`).some((list) =>
    readFileSync(list, "utf8").includes(name)
  );

testWith(
  ["ffmpeg", "sha256sum"],
  "kill -9 at random moments loses under a second, and a restart changes no file",
  async () => {
    using dir = scratch();
    const ids = ["mp3", "wav"];
    writeSettings(dir.path, { mp3: beepSource(), wav: `${beepSource()}\nformat = "wav"` });
    const random = seededRandom(9);
    const lives: { bornMs: number; upMs: number; keptMs: number; deadMs: number }[] = [];
    /** What a kill would have lost at each of many moments. */
    const risksMs: number[] = [];
    const left = new Map<string, Uint8Array>();
    for (let count = 0; count < 4; count++) {
      const bornMs = Date.now();
      await using recorder = await recorderIn(dir.path);
      const upMs = Math.max(...await Promise.all(ids.map((id) => recorder.reaches(id, "recording"))));
      const dueMs = upMs + 1500 + 2000 * random();
      const writtenToMs = await recorder.wait("the moment to kill", async () => {
        const askedMs = Date.now();
        const statuses = await Promise.all(ids.map(recorder.status));
        const toMs = Math.min(...statuses.map((status) => Date.parse(status.written_to)));
        risksMs.push(askedMs - toMs);
        return askedMs >= dueMs && toMs > upMs + 500 ? toMs : 0;
      });
      await recorder.stop("SIGKILL");
      lives.push({ bornMs, upMs, keptMs: writtenToMs - EDGE_MS, deadMs: Date.now() });
      // A power cut leaves part of a frame, or zeros.
      const tail = count % 2 ? Uint8Array.of(0xff, 0xfb, 0x94, 0x44, 1, 2, 3) : new Uint8Array(4096);
      // The kill may fall between two files.
      const last = recordingsIn(dir.at("mp3")).at(-1)!;
      if (statSync(dir.at("mp3", last)).size > 0 && !hasChecksum(dir.at("mp3"), last)) {
        await Deno.writeFile(dir.at("mp3", last), tail, { append: true });
      }
      for (const path of ids.flatMap((id) => recordingsIn(dir.at(id)).map((name) => dir.at(id, name)))) {
        if (!left.has(path)) left.set(path, await Deno.readFile(path));
      }
    }

    assert.ok(risksMs.filter((ms) => ms < STATED_MS).length > risksMs.length / 2, `${risksMs}`);

    await using recorder = await recorderIn(dir.path);
    const second = await aircheck(["start"], { cwd: dir.path });
    assert.equal(second.code, 1);
    assert.match(second.stderr, /aircheck: Another aircheck is already recording into .*(mp3|wav)\n$/);
    const outages = lives.slice(1).map((next, index) => ({
      sure: [lives[index].deadMs, next.bornMs],
      most: [lives[index].keptMs, next.upMs],
    }));
    for (const id of ids) {
      await recorder.assertOnTime(id, lives.map(({ upMs, keptMs }) => [upMs, keptMs]));
      assertGaps(await recorder.gaps(id, lives[0].upMs, lives.at(-1)!.upMs), outages);
    }
    assert.equal((await recorder.stop("SIGTERM")).code, 0);
    for (const [path, bytes] of left) assert.deepEqual(await Deno.readFile(path), bytes, path);
    for (const id of ids) {
      // A kill just after a file was made leaves it empty. One just after its checksum has that noted again.
      const filled = (names: string[]) =>
        new Set(names.filter((name) => statSync(dir.at(id, name)).size > 0));
      assert.deepEqual(filled(await checkedBySha256sum(dir.at(id))), filled(recordingsIn(dir.at(id))));
    }
  },
);

testWith(
  ["ffmpeg", SMALL_DISK],
  "channels fail and come back alone, while another never notices",
  async (t) => {
    using dir = scratch();
    await using disk = await smallDisk(dir.at("disk"), 2000);
    using stream = await beepStream(1000);
    const order = (text: string) => writeFileSync(dir.at("order"), text);
    order("");
    writeSettings(dir.path, {
      steady: beepSource(),
      disk: `${beepSource()}\nbuffer = "2s"`,
      command: `${beepSource(48000, "order")}\nsource_timeout = "3s"`,
      stream: `source = { url = "${stream.url.replace("//", "//dj:secret@")}" }\nsource_timeout = "3s"`,
    });
    await using recorder = await recorderIn(dir.path);
    const ids = ["steady", "disk", "command", "stream"];
    const startMs = Math.max(...await Promise.all(ids.map((id) => recorder.reaches(id, "recording"))));
    const alarmOf = async (id: string) => (await recorder.alarms()).find(({ subject }) => subject === id);

    /** The time up to which a lost source's audio is gone for good, if its server keeps the last `burstMs`. */
    const unsent = (burstMs: number) => () => Date.now() - burstMs;
    /** The same for the full disk. Its buffer holds the newest audio that has arrived, however late that is. */
    async function dropped() {
      const { written_to: writtenTo, frames_lost: framesLost, buffered_ms: bufferedMs } = await recorder
        .status("disk");
      return bufferedMs <= 2000 ? Date.parse(writtenTo) + 24 * framesLost : 0;
    }

    /** Takes a channel through faults. */
    async function suffer(
      id: string,
      state: string,
      lostTo: () => number | Promise<number>,
      mend: () => unknown,
      faults: (() => unknown)[],
    ) {
      const spans = [[startMs]];
      const outages = [];
      for (const begin of faults) {
        const storedMs = await recorder.records(id, spans.at(-1)![0] + 2300);
        // Audio that is on its way may be lost, and after a pause there is more of it.
        const safeMs = Math.min(Date.now() - STATED_MS, storedMs - EDGE_MS);
        await begin();
        const seenMs = await recorder.reaches(id, state);
        assert.equal((await recorder.wait("the alarm", () => alarmOf(id))).kind, state);
        let lostToMs = 0;
        await recorder.wait("the outage to last", async () => (lostToMs = await lostTo()) > seenMs + 300);
        await mend();
        const backMs = await recorder.reaches(id, "recording");
        spans.at(-1)!.push(safeMs);
        spans.push([backMs]);
        outages.push({ sure: [seenMs, lostToMs], most: [safeMs, backMs] });
      }
      const endMs = spans.at(-1)![0] + 1400;
      spans.at(-1)!.push(endMs);
      await recorder.records(id, endMs);
      await recorder.wait("the alarm to clear", async () => !await alarmOf(id));
      assert.ok((await recorder.assertOnTime(id, spans)).length > faults.length);
      assertGaps(await recorder.gaps(id, startMs, endMs), outages);
    }

    const stories = {
      "a disk fills and is freed": suffer("disk", "write-error", dropped, disk.free, [disk.fill]),
      "a command exits, and hangs": suffer("command", "source-lost", unsent(0), () => order(""), [
        () => order("exit"),
        () => order("hang"),
      ]),
      "a stream drops, and hangs": suffer("stream", "source-lost", unsent(1000), () => stream.state = "up", [
        () => stream.state = "down",
        () => stream.state = "hung",
      ]),
    };
    await Promise.allSettled(Object.values(stories));
    for (const [name, story] of Object.entries(stories)) await t.step(name, () => story);

    await t.step("the steady channel has every second, and the log has causes and no password", async () => {
      const endMs = Date.now();
      await recorder.records("steady", endMs);
      await recorder.assertOnTime("steady", [[startMs, endMs]]);
      assert.deepEqual(await recorder.gaps("steady", startMs, endMs), []);
      assert.match(recorder.output(), /exited with code 3: The line is dead/);
      assert.match(recorder.output(), /the disk is full/);
      assert.doesNotMatch(recorder.output(), /secret|Unexpected/);
    });

    await t.step("with the disk full it still serves, and stops on Ctrl-C", async () => {
      await disk.fill();
      await recorder.reaches("disk", "write-error");
      await recorder.assertOnTime("disk", [[startMs, startMs + 1400]]);
      assert.equal((await recorder.stop("SIGINT")).code, 0);
    });
  },
);

testWith(
  ["ffmpeg"],
  "SIGHUP restarts only the channels that changed, and bad settings change nothing",
  async () => {
    using dir = scratch();
    const tone = "source = { tone = true }";
    writeSettings(dir.path, { same: beepSource(), changed: tone, removed: tone }, `file_length = "24h"`);
    await using recorder = await recorderIn(dir.path);
    const startMs = await recorder.reaches("same", "recording");

    writeSettings(dir.path, { same: "bitrate = 129" });
    recorder.child.kill("SIGHUP");
    await recorder.wait("the refusal", () => /refused.*bitrate/.test(recorder.output()));
    assert.ok(await recorder.status("removed"));

    writeSettings(dir.path, { same: beepSource(), changed: `${tone}\nformat = "wav"`, added: tone });
    recorder.child.kill("SIGHUP");
    const reloadMs = await recorder.reaches("added", "recording");
    assert.equal(await recorder.status("removed"), undefined);
    await recorder.wait(
      "the new format",
      () => recordingsIn(dir.at("changed")).some((name) => name.endsWith(".wav")),
    );
    await recorder.wait("the new file_length", () => recordingsIn(dir.at("same")).length > 1);
    const endMs = Math.max(Date.now(), reloadMs + 1400);
    await recorder.records("same", endMs);
    await recorder.assertOnTime("same", [[startMs, endMs]]);
    assert.deepEqual(await recorder.gaps("same", startMs, endMs), []);
  },
);
