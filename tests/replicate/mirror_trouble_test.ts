import assert from "node:assert/strict";
import { WritingPace } from "../../src/replicate/mirror/writing_pace.ts";
import { setUpMirror } from "../support/mirror.ts";
import { grow, nameAt, namesIn, playsSignal, record } from "../support/replicas.ts";
import { SMALL_DISK, smallDisk } from "../support/small_disk.ts";
import { testWith, until } from "../support/tools.ts";

testWith(
  ["ffmpeg"],
  "a lost secondary and a lost source are each an alarm for as long as they last",
  async () => {
    using it = await setUpMirror(3);
    await record(it.a, [0, 3]);
    await Deno.remove(it.b);
    await using _ = it.start();
    await it.eventually("the source to be lost", () => it.alarms.standing.has("source-lost m"));
    let now = 3;
    await it.eventually("the other alarm", async () => {
      await grow(it.a, 0, now, ++now);
      return [...it.alarms.standing.keys()].join() === "replication-failed m mirror";
    });
    assert.equal(
      it.alarms.standing.get("replication-failed m mirror"),
      `Cannot list ${it.b}: there is no such folder`,
    );
    await Deno.mkdir(it.b);
    await it.eventually("it to clear", () =>
      grow(it.a, 0, now, ++now).then(() => it.alarms.standing.size === 0));
  },
);

testWith(
  ["ffmpeg"],
  "an alarm stands through a restart and a lost source, until its cause is gone",
  async () => {
    using it = await setUpMirror(3);
    await record(it.a, [0, 3]);
    await Deno.remove(it.b);
    it.alarms.raise("replication-failed", "m mirror", "From before");
    const cleared: string[] = [];
    const { clear } = it.alarms;
    it.alarms.clear = (kind, subject) => (cleared.push(kind), clear(kind, subject));
    {
      await using _ = it.start();
      await it.has(0, 3);
      await it.eventually("the source to be lost", () => it.alarms.standing.has("source-lost m"));
    }
    assert.ok(!cleared.includes("replication-failed"));
    await Deno.mkdir(it.b);
    await using _ = it.start();
    await it.eventually("it to clear", () => cleared.includes("replication-failed"));
    assert.deepEqual([...it.alarms.standing.keys()], ["source-lost m"]);
  },
);

testWith(
  ["ffmpeg", SMALL_DISK],
  "when its disk fills in the middle of a file a mirror goes on in its next folder, after a restart too",
  async () => {
    using it = await setUpMirror(3, "", '["m", "spare"]');
    await record(it.a, [0, 3]);
    await using disk = await smallDisk(it.m, 1000);
    // A small disk is chosen only while it is the only one.
    await Deno.writeTextFile(it.at("spare"), "");
    for (const now of [6, 9]) {
      await using _ = it.start();
      await it.has(0, now - 3);
      if (now === 6) await Promise.all([disk.fill(), Deno.remove(it.at("spare"))]);
      await grow(it.a, 0, now - 3, now);
      it.clock.advance(3000);
      await until("all of the audio", () => playsSignal(it.channel, 0, now));
    }
    assert.deepEqual([it.m, it.at("spare")].map(namesIn), [[nameAt(0)], [nameAt(3)]]);
  },
);

Deno.test("another program counts as stopped only after a silence longer than its blocks of audio", () => {
  const minuteAt = (kbps: number) =>
    ({ isExact: false, startMs: 0, endMs: 60_000, size: kbps * 7500 }) as never;
  const pace = new WritingPace();
  const limits = () => [320, 128, 32].map((kbps) => pace.stallMs(minuteAt(kbps)));
  // ffmpeg's blocks last 6.6 s, 16.4 s and 65.5 s.
  assert.deepEqual(limits(), [20_000, 20_480, 81_920]);
  for (let count = 0; count < 20; count++) pace.noteStep(500);
  assert.deepEqual(limits(), [5000, 5000, 5000]);
  pace.noteStep(10_000);
  assert.deepEqual(limits(), [20_000, 20_480, 30_000]);
});
