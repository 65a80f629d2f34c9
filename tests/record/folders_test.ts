import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { NOON, scratchChannel } from "../support/archive.ts";
import { decodeWithFfmpeg, worstDifference } from "../support/audio.ts";
import { SMALL_DISK, smallDisk } from "../support/small_disk.ts";
import { runOk, testWith, until } from "../support/tools.ts";
import { checkedBySha256sum, recordingsIn, rig, seededRandom, specFor, stereo } from "./support/rig.ts";

const random = seededRandom(7);
const NOISE = stereo(12 * 48000, () => 60000 * (random() - 0.5));

/** A WAV channel that records noise from noon into the folders `a` and `b`, or only into those named. */
async function twoFolders(tuning = {}, names = ["a", "b"]) {
  const archive = await scratchChannel(`timezone = "UTC"\n[channels.ch1]\nfolders = ["a", "b"]\n`);
  const bench = rig(specFor(names.map((name) => archive.at(name)), {}, tuning));
  bench.track.open(NOON, false);
  const seconds = (from: number, to: number) => NOISE.subarray(from * 96000, to * 96000);
  return {
    ...archive,
    ...bench,
    playSeconds: (from: number, to: number) => bench.play(seconds(from, to)),
    async assertHeard(from: number, to: number) {
      const { path } = await archive.cut(from * 1000, to * 1000);
      assert.equal(worstDifference(await decodeWithFfmpeg(path), seconds(from, to)), 0);
    },
    /** Makes the first call on a folder hang, as opening a pipe does until its other end is opened. */
    async stall(name: string) {
      await Deno.mkdir(archive.at(name, ".aircheck"), { recursive: true });
      await runOk("mkfifo", [archive.at(name, ".aircheck/lock")]);
      return () => Deno.open(archive.at(name, ".aircheck/lock"), { read: true, write: true });
    },
  };
}

testWith(
  ["ffmpeg", "sha256sum", SMALL_DISK],
  "when a disk fills, the next takes over with no sample lost",
  async () => {
    using channel = await twoFolders();
    await using disk = await smallDisk(channel.at("a"), 1400);
    await channel.writer.claim();
    channel.playSeconds(0, 12);
    await channel.written();
    assert.deepEqual(channel.writer.status.folderFaults, [{
      folder: disk.path,
      reason: "the disk is full",
      isFull: true,
    }]);
    await channel.close();
    await channel.assertHeard(0, 12);
    assert.deepEqual([channel.writer.status.framesLost, channel.warnings], [0, []]);
    for (const name of ["a", "b"]) {
      assert.ok(recordingsIn(channel.at(name)).length >= 2);
      assert.deepEqual(await checkedBySha256sum(channel.at(name)), recordingsIn(channel.at(name)));
    }
  },
);

testWith(["ffmpeg", SMALL_DISK], "a read-only disk is passed over and named", async () => {
  using channel = await twoFolders();
  await using disk = await smallDisk(channel.at("a"), 1400);
  await disk.makeReadOnly();
  await channel.writer.claim();
  channel.playSeconds(0, 6);
  await channel.close();
  await channel.assertHeard(0, 6);
  assert.deepEqual(channel.writer.status.folderFaults, [{
    folder: disk.path,
    reason: "Read-only file system",
    isFull: false,
  }]);
});

testWith(
  ["ffmpeg"],
  "what went into a folder that has gone is written again, and it is used again once back",
  async () => {
    using channel = await twoFolders();
    await channel.writer.claim();
    channel.playSeconds(0, 1);
    await channel.written();
    await Deno.remove(channel.at("a"), { recursive: true });
    channel.playSeconds(1, 7);
    await until("the first file in b", () => recordingsIn(channel.at("b")).includes("20150101120000.wav"));
    await channel.written();
    assert.equal(existsSync(channel.at("a")), false, "it may be a mount point");
    assert.equal(channel.writer.status.folderFaults[0].reason, "the folder is gone");

    await Deno.mkdir(channel.at("a/.aircheck"), { recursive: true });
    channel.playSeconds(7, 12);
    await channel.close();
    assert.ok(recordingsIn(channel.at("a")).includes("20150101120010.wav"));
    await channel.assertHeard(0, 12);
  },
);

testWith(
  ["ffmpeg"],
  "a channel's only folder is made again if it is removed, with all that was not yet synced",
  async () => {
    using channel = await twoFolders({ fileLengthMs: 60_000 }, ["a"]);
    channel.playSeconds(0, 1);
    await channel.written();
    await Deno.remove(channel.at("a"), { recursive: true });
    channel.pass(4000);
    let played = 1;
    await until("the folder to be made again", () => {
      if (played < 11) channel.playSeconds(played, played += 0.25);
      return existsSync(channel.at("a"));
    });
    await channel.close();
    await channel.assertHeard(0, played);
  },
);

testWith(["ffmpeg", "mkfifo"], "the buffer rides out a stalled disk", async () => {
  using channel = await twoFolders({}, ["a"]);
  const release = await channel.stall("a");
  channel.playSeconds(0, 12);
  channel.pass(14_000);
  assert.equal(channel.writer.failure, undefined);
  channel.pass(2000);
  assert.match(channel.writer.failure!, /the disk does not keep up/);
  assert.ok(channel.writer.status.bufferedMs > 11_000);
  using _otherEnd = await release();
  await channel.close();
  assert.equal(channel.writer.failure, undefined);
  await channel.assertHeard(0, 12);
});

testWith(
  ["ffmpeg", "mkfifo"],
  "a disk that stays stalled is left for the next before the buffer is full",
  async () => {
    using channel = await twoFolders();
    const release = await channel.stall("a");
    channel.playSeconds(0, 12);
    channel.pass(15_000);
    await channel.written();
    assert.equal(recordingsIn(channel.at("b")).length, 3);
    using _otherEnd = await release();
    await channel.close();
    await channel.assertHeard(0, 12);
  },
);

testWith(
  ["ffmpeg", "sha256sum", SMALL_DISK],
  "with no room anywhere the newest audio is kept, and the rest counted as lost",
  async () => {
    using channel = await twoFolders({ bufferMs: 3000 }, ["a"]);
    await using disk = await smallDisk(channel.at("a"), 2000);
    channel.playSeconds(0, 1);
    await channel.written();
    await disk.fill();
    channel.playSeconds(1, 2);
    assert.match(await until("the failure", () => channel.writer.failure) ?? "", /the disk is full/);
    channel.playSeconds(2, 9);
    await disk.free();
    channel.pass(1000);
    await channel.written();
    channel.playSeconds(9, 11);
    await channel.close();

    const [[, gapFromMs], [gapToMs], ...more] = await channel.spans(0, 11_000);
    assert.deepEqual([channel.writer.status.framesLost * 24, more], [gapToMs - gapFromMs, []]);
    await channel.assertHeard(0, 0.75);
    await channel.assertHeard(6.5, 11);
    assert.deepEqual(await checkedBySha256sum(disk.path), recordingsIn(disk.path));
  },
);

Deno.test("a backup disk among the folders is never written to, and is no fault", async () => {
  using channel = await twoFolders();
  await Deno.mkdir(channel.at("a/.aircheck"), { recursive: true });
  await Deno.writeTextFile(channel.at("a/.aircheck/backup.json"), "{}");
  await channel.writer.claim();
  channel.playSeconds(0, 1);
  await channel.close();
  assert.deepEqual([...Deno.readDirSync(channel.at("a/.aircheck"))].map(({ name }) => name), ["backup.json"]);
  assert.deepEqual([recordingsIn(channel.at("a")), recordingsIn(channel.at("b")).length], [[], 1]);
  assert.deepEqual(channel.writer.status.folderFaults, []);
});

/** Makes each write to a file wait for the test, so that the disk's speed does not depend on the machine's. */
function heldWrites() {
  const { write } = Deno.FsFile.prototype;
  const waiting = [];
  Deno.FsFile.prototype.write = function (bytes) {
    return new Promise((resolve) => waiting.push(resolve)).then(() => write.call(this, bytes));
  };
  return {
    letOneThrough: () => void waiting.shift()?.(),
    [Symbol.dispose]() {
      Deno.FsFile.prototype.write = write;
      for (const resolve of waiting.splice(0)) resolve();
    },
  };
}

Deno.test("a disk that is slower than the audio is reported, and the backlog stays within the buffer", async () => {
  using channel = await twoFolders({ bufferMs: 4000 }, ["a"]);
  using disk = heldWrites();
  // Each write is let through in under half the buffer's time, but more audio comes meanwhile than it took.
  for (let from = 0; from < 12; from += 3) {
    const before = channel.writer.status.framesWritten;
    channel.playSeconds(from, from + 3);
    channel.pass(1500);
    if (from < 9) {
      await until("a write", () => channel.writer.status.framesWritten > before || disk.letOneThrough());
    }
  }
  assert.match(channel.writer.failure!, /the disk does not keep up/);
  channel.playSeconds(0, 1);
  assert.ok(channel.writer.status.bufferedMs <= 4000 && channel.writer.status.framesLost > 0);
  disk[Symbol.dispose]();
  await channel.close();
});

Deno.test("a spare folder that goes, or comes back, is noticed before it is needed", async () => {
  using channel = await twoFolders();
  await channel.writer.claim();
  channel.playSeconds(0, 1);
  await channel.written();
  for (const [from, to, faultCount] of [["b", "away", 1], ["away", "b", 0]] as const) {
    await Deno.rename(channel.at(from), channel.at(to));
    await until("the spare to be looked at", () => {
      channel.pass(60_000);
      return channel.writer.status.folderFaults.length === faultCount;
    });
  }
  await channel.close();
  assert.deepEqual(await channel.spans(0, 1000), [[0, 1000]]);
});
