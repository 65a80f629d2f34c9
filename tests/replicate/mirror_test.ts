import assert from "node:assert/strict";
import { noteRemoved } from "../../src/archive/checksums/note.ts";
import { FolderStore } from "../../src/archive/stores/folder_store.ts";
import { wavHeader } from "../../src/audio/wav/header.ts";
import { unfinishedCopies } from "../../src/replicate/mirror/catch_up.ts";
import { verify } from "../../src/replicate/verify.ts";
import { NOON } from "../support/archive.ts";
import { decodeWithFfmpeg, worstDifference, writeForeign, writeOwn } from "../support/audio.ts";
import { setUpMirror } from "../support/mirror.ts";
import { framesBetween, gapsOf, grow, nameAt, namesIn, playsSignal, record } from "../support/replicas.ts";
import { testWith, until } from "../support/tools.ts";

testWith(
  ["ffmpeg"],
  "a mirror copies a growing file and the ones before it, byte for byte, with checksums",
  async () => {
    using it = await setUpMirror(21);
    await record(it.a, [0, 9], [9, 18], [18, 21]);
    await using mirror = it.start();
    await it.has(0, 21);
    await grow(it.a, 18, 21, 22);
    it.clock.advance(1000);
    await it.has(0, 22);
    await grow(it.a, 18, 22, 22.5);
    await record(it.a, [22.5, 23]);
    it.clock.advance(1000);
    await it.has(0, 23);
    await until("the checksums", async () => (await it.sealed()).length === 3);
    assert.deepEqual(namesIn(it.m), namesIn(it.a));
    for (const name of namesIn(it.a)) it.isSame(name);
    assert.deepEqual((await verify(new FolderStore(it.m))).findings, []);
    assert.equal(mirror.status().active, it.a);
  },
);

const FAULTS: Record<string, (it: Awaited<ReturnType<typeof setUpMirror>>, isOver: boolean) => unknown> = {
  "stops growing": () => {},
  "hangs": ({ shares: [a] }, isOver) => isOver ? a.hang!.resolve() : a.hang = Promise.withResolvers(),
  "is unreachable": (it, isOver) =>
    isOver ? Deno.rename(it.at("away"), it.a) : Deno.rename(it.a, it.at("away")),
};

for (const [fault, cause] of Object.entries(FAULTS)) {
  testWith(
    ["ffmpeg"],
    `when the primary ${fault} the mirror turns within 2 s, and returns with no hole or repeat`,
    async () => {
      using it = await setUpMirror(6);
      await record(it.a, [0, 6]);
      await record(it.b, [0, 6]);
      await using mirror = it.start();
      await it.has(0, 6);
      await cause(it, false);
      await grow(it.b, 0, 6, 7);
      await record(it.b, [7, 8]);
      it.clock.advance(2000);
      await it.has(0, 8);
      assert.equal(mirror.status().active, it.b);
      await cause(it, true);
      await record(it.a, [7.5, 8]);
      let now = 8;
      while (mirror.status().active !== it.a || now % 3 !== 0) {
        await Promise.all([grow(it.a, 7.5, now, now + 0.5), grow(it.b, 7, now, now + 0.5)]);
        it.clock.advance(500);
        await it.has(0, now += 0.5);
        assert.ok(now < 600, "it never returned");
      }
      assert.ok(await playsSignal(it.channel, 0, now));
      const stored = await Promise.all(namesIn(it.m).map((name) => decodeWithFfmpeg(`${it.m}/${name}`)));
      assert.equal(stored.reduce((sum, samples) => sum + samples.length, 0), now * 48000 * 2);
      assert.deepEqual(
        it.alarms.notes.filter((note) => note.startsWith("mirror-switched")).at(-1),
        `mirror-switched: Now copying from ${it.a}`,
      );
    },
  );
}

testWith(
  ["ffmpeg"],
  "after its own downtime a mirror resumes its partial file and takes the rest from either upstream",
  async () => {
    using it = await setUpMirror(120);
    await record(it.a, [0, 120]);
    {
      await using _ = it.start();
      await it.has(0, 120);
    }
    // As a crash leaves it, in the middle of a frame.
    await Deno.truncate(`${it.m}/${nameAt(0)}`, 1_900_001);
    await grow(it.a, 0, 120, 123);
    await record(it.a, [150, 210], [300, 303]);
    await record(it.b, [120, 303]);
    it.clock.advance(183_000);
    it.shares[0].bytesRead = 0;
    await using _ = it.start();
    await it.has(0, 303);
    assert.ok(await playsSignal(it.channel, 0, 303));
    assert.deepEqual(namesIn(it.m), [0, 123, 150, 210, 300].map((at) => nameAt(at)));
    it.isSame(nameAt(0));
    assert.ok(it.shares[0].bytesRead < 1_900_000, `${it.shares[0].bytesRead} bytes were read`);
  },
);

testWith(["ffmpeg"], "catching up leaves the journal of a copy whose file is about to be made", async () => {
  using it = await setUpMirror(6);
  await record(it.a, [0, 6]);
  const { add } = FolderStore.prototype;
  using _slowDisk = { [Symbol.dispose]: () => void (FolderStore.prototype.add = add) };
  FolderStore.prototype.add = async function (...args) {
    if (args[0] === nameAt(0)) await unfinishedCopies(it.target);
    return add.apply(this, args);
  };
  await using _ = it.start();
  await it.has(0, 6);
  assert.deepEqual((await unfinishedCopies(it.target)).map(({ journal }) => journal.name), [nameAt(0)]);
});

testWith(["ffmpeg"], "catching up leaves a file alone while the live copy fills a gap with it", async () => {
  using it = await setUpMirror(6);
  await record(it.a, [0, 6]);
  await using _ = it.start();
  await it.has(0, 6);
  const { add } = FolderStore.prototype;
  using _slowDisk = { [Symbol.dispose]: () => void (FolderStore.prototype.add = add) };
  let toResume;
  FolderStore.prototype.add = async function (...args) {
    await add.apply(this, args);
    if (args[0] === nameAt(6)) {
      toResume = (await unfinishedCopies(it.target)).map((copy) => copy.journal.name);
    }
  };
  await record(it.at("next"), [6, 9], [9, 12]);
  for (const at of [9, 6]) Deno.renameSync(it.at("next", nameAt(at)), `${it.a}/${nameAt(at)}`);
  it.clock.advance(6000);
  await it.has(0, 12);
  assert.deepEqual(toResume.filter((name) => name === nameAt(6)), []);
  it.isSame(nameAt(6));
});

testWith(
  ["ffmpeg"],
  "a file that is truncated, replaced or deleted upstream stays whole in the mirror",
  async () => {
    using it = await setUpMirror(12);
    await record(it.a, [0, 6], [6, 12]);
    await using _ = it.start();
    await it.has(0, 12);
    const ours = namesIn(it.m).map((name) => Deno.readFileSync(`${it.m}/${name}`));
    await Deno.remove(`${it.a}/${nameAt(0)}`);
    await Deno.truncate(`${it.a}/${nameAt(6)}`, 10_000);
    await it.eventually("the copy to be closed", async () => (await it.sealed()).includes(nameAt(6)));
    await writeForeign(it.at("other.mp3"), 9);
    await Deno.rename(it.at("other.mp3"), `${it.a}/${nameAt(6)}`);
    await it.eventually("what is new in it", async () => (await gapsOf(it.channel, 0, 15)).length === 0);
    assert.deepEqual([0, 6].map((at) => Deno.readFileSync(`${it.m}/${nameAt(at)}`)), ours);
  },
);

testWith(
  ["ffmpeg"],
  "a mirror fetches neither what its retention removed nor what is past keep_days",
  async () => {
    using it = await setUpMirror(30, "keep_days = 2");
    const old = -3 * 86400;
    await record(it.a, [old, old + 3], [-3600, -3597], [0, 9], [9, 18], [18, 30]);
    await record(it.b, [3, 30]);
    await noteRemoved(new FolderStore(it.m), [{ path: nameAt(0), fromMs: NOON, toMs: NOON + 9000 }]);
    await using _ = it.start();
    await until("the catching up", () => it.alarms.notes.some((note) => note.startsWith("mirror-caught-up")));
    assert.deepEqual(namesIn(it.m), [-3600, 9, 18].map((at) => nameAt(at)));
  },
);

testWith(
  ["ffmpeg"],
  "another program's files are mirrored as they are, under names that keep their time",
  async () => {
    using it = await setUpMirror(3600, 'pattern = "%d.%m.%y/%H%M%S"');
    await writeForeign(`${it.a}/01.01.15/120000.mp3`, 5.4);
    for (const name of ["01.01.15/120005.mp3", "air_20150101120010.mp3"]) {
      await Deno.copyFile(
        `${it.a}/01.01.15/120000.mp3`,
        `${it.a}/${name}`,
      );
    }
    await using _ = it.start();
    await it.eventually("all three", async () => (await it.sealed()).length === 3);
    assert.deepEqual(await it.sealed(), [nameAt(0), nameAt(5), "air_20150101120010.mp3"]);
    it.isSame("air_20150101120010.mp3");
    assert.deepEqual(await gapsOf(it.channel, 0, 15), []);
  },
);

testWith(
  ["ffmpeg"],
  "failing over to another program's growing MP3 gives a file that decodes as the original does",
  async () => {
    using it = await setUpMirror(12);
    await record(it.a, [0, 12]);
    await writeForeign(it.at("whole.mp3"), 18, ["-b:a", "96k", "-write_xing", "0"]);
    const whole = await Deno.readFile(it.at("whole.mp3"));
    await using _ = it.start();
    await it.has(0, 12);
    await Deno.writeFile(`${it.b}/${nameAt(0)}`, whole.subarray(0, 169_000));
    it.clock.advance(5000);
    await it.has(0, 14);
    await Deno.writeFile(`${it.b}/${nameAt(0)}`, whole.subarray(169_000), { append: true });
    it.clock.advance(60_000);
    await it.eventually("the copy to be closed", async () => (await it.sealed()).includes(nameAt(12)));
    const [ours, theirs] = await Promise.all(
      [`${it.m}/${nameAt(12)}`, it.at("whole.mp3")].map((path) => decodeWithFfmpeg(path)),
    );
    assert.equal(worstDifference(ours, theirs.subarray(12 * 48000 * 2)), 0);
  },
);

testWith(
  ["ffmpeg"],
  "a mirror follows a recorder that restarts within the second, whichever name is listed last",
  async () => {
    for (const names of [[nameAt(0), "20150101120000_2.mp3"], ["20150101120000_2.mp3", nameAt(0)]]) {
      using it = await setUpMirror(1);
      await writeOwn(`${it.a}/${names[0]}`, NOON, await framesBetween(0, 0.48));
      await using _ = it.start();
      await it.has(0, 0.48);
      await writeOwn(`${it.a}/${names[1]}`, NOON + 480, await framesBetween(0.48, 3));
      await it.eventually("the second file", () => playsSignal(it.channel, 0, 3));
    }
  },
);

Deno.test("a WAV whose header is filled in at the end is mirrored with that header", async () => {
  using it = await setUpMirror(1);
  const wav = (start: number, seconds: number, isFinished: boolean) => {
    const data = new Uint8Array(seconds * 192_000).map((_, index) => index % 251);
    const description = `aircheck/1 ch1 ${(NOON / 1000 + start) * 48000}@48000`;
    const header = wavHeader({
      sampleRate: 48000,
      channels: 2,
      description,
      originWallMs: NOON,
      dataBytes: isFinished ? data.length : undefined,
    });
    return Deno.writeFile(`${it.a}/${nameAt(start, "wav")}`, new Uint8Array([...header, ...data]));
  };
  await wav(0, 1, false);
  await using _ = it.start();
  await it.has(0, 1);
  await wav(0, 2, true);
  await wav(2, 1, false);
  it.clock.advance(1000);
  await until("the first to be closed", async () => (await it.sealed()).length === 1);
  it.isSame(nameAt(0, "wav"));
});
