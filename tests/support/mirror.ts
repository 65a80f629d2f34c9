import assert from "node:assert/strict";
import { readChecksums } from "../../src/archive/checksums/lists.ts";
import { FolderStore } from "../../src/archive/stores/folder_store.ts";
import type { Store } from "../../src/archive/stores/store.ts";
import { Donor } from "../../src/replicate/donor.ts";
import { Mirror } from "../../src/replicate/mirror/mirror.ts";
import { catalogRules, targetOf } from "../../src/station/replicas.ts";
import { NOON } from "./archive.ts";
import { fakeAlarms, gapsOf, HeldClock, running } from "./replicas.ts";
import { stationIn } from "./server.ts";
import { scratch, until } from "./tools.ts";

/** A folder that can hang, as a share does, and that counts what is read from it. */
class Share extends FolderStore {
  hang: PromiseWithResolvers<void> | undefined;
  bytesRead = 0;

  override async stat(path: string) {
    await this.hang?.promise;
    return super.stat(path);
  }

  override async open(path: string): ReturnType<Store["open"]> {
    const reader = await super.open(path);
    const read = async (offset: number, length: number) => {
      const bytes = await reader.read(offset, length);
      this.bytesRead += bytes.length;
      return bytes;
    };
    return { read, close: () => reader.close() };
  }
}

/** A mirror `m` of the folders `a` and `b`, at so many seconds after noon. */
export async function setUpMirror(seconds: number, more = "", folders = '["m"]') {
  const dir = scratch();
  const clock = new HeldClock(NOON + seconds * 1000);
  const toml =
    `timezone = "UTC"\n[channels.m]\nfolders = ${folders}\nsource = { mirror = ["a", "b"] }\n${more}`;
  const station = await stationIn(dir.path, toml, clock);
  const [a, b, m] = ["a", "b", "m"].map((name) => dir.at(name));
  for (const folder of [a, b]) await Deno.mkdir(folder);
  const shares = [new Share(a), new Share(b)];
  const alarms = fakeAlarms();
  const channel = station.channel("m");
  return {
    ...dir,
    ...{ a, b, m, clock, shares, alarms, channel },
    target: targetOf(station, "m"),
    start() {
      const donors = shares.map((share) => new Donor(share, catalogRules(station, "m")));
      const mirror = new Mirror(targetOf(station, "m"), donors, alarms);
      const loop = running((signal) => mirror.run(signal));
      return {
        status: () => mirror.status(),
        [Symbol.asyncDispose]() {
          for (const donor of donors) donor.cutOff();
          return loop[Symbol.asyncDispose]();
        },
      };
    },
    /** Waits, with the clock standing still, until the mirror has all the audio between two times. */
    has: (from: number, to: number) =>
      until(`audio from ${from} to ${to}`, async () => (await gapsOf(channel, from, to)).length === 0),
    /** Waits with the clock running. */
    eventually: (what: string, check: () => unknown) => until(what, () => (clock.advance(1000), check())),
    isSame: (name: string, folder = a) =>
      assert.deepEqual(Deno.readFileSync(`${m}/${name}`), Deno.readFileSync(`${folder}/${name}`)),
    sealed: async () => [...(await readChecksums(new FolderStore(m))).files.keys()].sort(),
  };
}
