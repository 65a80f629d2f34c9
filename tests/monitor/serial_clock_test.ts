import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { serverIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { runOk, scratch, testWith, until } from "../support/tools.ts";
import { passUntil, story } from "./book.ts";
import { timeCode } from "./time_code.ts";

const NOON = Date.UTC(2026, 5, 1, 12);

/** A serial cable, with the recorder's end at `tty`. That end starts as a terminal, as a real port does. */
async function cableIn(folder: ReturnType<typeof scratch>) {
  const args = [`pty,link=${folder.at("tty")}`, `pty,raw,echo=0,link=${folder.at("master")}`];
  const socat = new Deno.Command("socat", { args, stdin: "null" }).spawn();
  await until("the pty pair", () => existsSync(folder.at("tty")) && existsSync(folder.at("master")));
  const end = await Deno.open(folder.at("master"), { write: true });
  return {
    send: (bytes: Uint8Array) => end.write(bytes),
    /** Waits until the line is set up, and a byte sent on it is heard. */
    async ready(baud: number, isHeard: () => boolean) {
      const settings = async () => (await runOk("stty", ["-F", folder.at("tty")])).stdout;
      await until(
        `${baud} baud`,
        async () => new RegExp(`speed ${baud} baud.*-icanon`, "s").test(await settings()),
      );
      await until("a byte to arrive", async () => isHeard() || void await end.write(Uint8Array.of(0x55)));
    },
    async [Symbol.asyncDispose]() {
      end.close();
      socat.kill();
      await socat.status;
    },
  };
}

function settings(folder: ReturnType<typeof scratch>, type: string) {
  return `timezone = "UTC"\n[master_clock]\ntype = "${type}"\nport = "${folder.at("tty")}"\n`;
}

testWith(
  ["socat"],
  "time code on a serial line sets the clock, through unplugging and a restart",
  async () => {
    using dir = scratch();
    const clock = new SimulatedClock(NOON);
    let offsetMs;
    {
      await using server = await serverIn(dir.path, settings(dir, "bcd"), clock);
      const { timekeeping, alarms } = server.services;
      const master = () => timekeeping.master()!;
      await until("the missing port to be noticed", () => master().fault?.includes("No such file"));
      for (const _plugging of [1, 2]) {
        {
          await using cable = await cableIn(dir);
          await passUntil(clock, 1000, "the port to open", () => !master().fault);
          const { garbled } = master();
          await cable.ready(2400, () => master().garbled > garbled);
          for (const { accepted } = master(); master().accepted === accepted;) {
            // The marker of a message that has been read whole is the garbled one that follows it.
            const before = master().garbled;
            await cable.send(
              Uint8Array.from([...timeCode(NOON + clock.monotonicMs() + 7000), 0x02, 0x02, 0x02]),
            );
            await until("the message", () => master().garbled >= before + 2);
            clock.advance(1000);
          }
          assert.ok(Math.abs(clock.offsetMs - 7000) < 30, `${clock.offsetMs}`);
          const status = await (await fetch(`${server.url}/api/status`)).json();
          assert.partialDeepStrictEqual(status.clock, {
            offset_ms: clock.offsetMs,
            master: { state: "locked", error: null },
          });
          assert.equal(Date.parse(status.clock.master.time), NOON + clock.monotonicMs() + 6000);
        }
        await until("the unplugging to be noticed", () => master().fault);
        await passUntil(clock, 3000, "the alarm", () => alarms.isStanding("master-clock-lost", "clock"));
      }
      assert.deepEqual(
        story(alarms).filter((line) => line.includes("master")).slice(-3).map((line) => line.split(" ")[0]),
        [
          "raised",
          "cleared",
          "raised",
        ],
      );
      assert.match(alarms.events({ kind: "clock-step", limit: 1 })[0].message, /stepped forward by 7/);
      offsetMs = clock.offsetMs;
    }
    const later = new SimulatedClock(NOON + 600_000);
    await using server = await serverIn(dir.path, settings(dir, "bcd"), later);
    assert.equal(later.offsetMs, offsetMs);
    await Deno.writeTextFile(dir.at("aircheck.toml"), 'timezone = "UTC"');
    await server.services.station.reload();
    assert.deepEqual([later.offsetMs, server.services.alarms.standing()], [0, []]);
  },
);

testWith(["socat"], "a pulse on a serial line sets the clock only inside its window", async () => {
  using dir = scratch();
  await using cable = await cableIn(dir);
  const clock = new SimulatedClock(NOON - 64_000);
  await using server = await serverIn(dir.path, settings(dir, "pulse"), clock);
  const master = () => server.services.timekeeping.master()!;
  await cable.ready(38400, () => master().ignored > 0);
  assert.equal(clock.offsetMs, 0);
  clock.advance(60_000);
  await cable.send(Uint8Array.of(0x03));
  await until("the pulse", () => master().accepted === 1);
  assert.equal(clock.offsetMs, 4000);
});
