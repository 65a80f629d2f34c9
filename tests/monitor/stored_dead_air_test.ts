import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { NOON } from "../support/archive.ts";
import { recordWithDeadAir, silentFrames } from "../support/damage.ts";
import { grow, nameAt, record } from "../support/replicas.ts";
import { serverIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { scratch, testWith, until } from "../support/tools.ts";

const CHANNELS = {
  watched: 'folders = ["a"]\nstall_after = "1h"',
  mirrored: 'folders = ["m"]\nsource = { mirror = ["a"] }',
};

for (const [kind, keys] of Object.entries(CHANNELS)) {
  testWith(
    ["ffmpeg"],
    `dead air on a ${kind} channel is an alarm, even if it is over when its file comes`,
    async () => {
      using dir = scratch();
      await record(dir.at("a"), [0, 6]);
      const clock = new SimulatedClock(NOON + 6000);
      const toml = `timezone = "UTC"\n[channels.ch1]\n${keys}\ndead_air_after = "10s"`;
      await using server = await serverIn(dir.path, toml, clock);
      let told = [];
      const look = () =>
        told = server.services.alarms.events({ kind: "dead-air", limit: 9 }).sort((a, b) => a.id - b.id);
      const toldOf = (count: number) =>
        until(`${count} events`, () => (clock.advance(500), look().length >= count));

      await Deno.writeFile(dir.at("a", nameAt(0)), Buffer.concat(silentFrames(500)), { append: true });
      await toldOf(1);
      assert.match(told[0].message, /^ch1 was below -50 dBFS for 10s from 2015-01-01T12:00:0[67]/);
      assert.ok(server.services.alarms.isStanding("dead-air", "ch1"));
      await grow(dir.at("a"), 0, 18, 21);
      await toldOf(2);

      await recordWithDeadAir(dir.at("a"), [21, 60], [36, 51]);
      await toldOf(4);
      assert.deepEqual(told.map(({ type }) => type), ["raised", "cleared", "raised", "cleared"]);
      assert.match(told[2].message, /12:00:36/);
    },
  );
}
