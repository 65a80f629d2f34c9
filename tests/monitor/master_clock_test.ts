import assert from "node:assert/strict";
import * as fc from "fast-check";
import { BcdReader } from "../../src/monitor/bcd.ts";
import { watchContact } from "../../src/monitor/inputs.ts";
import { MasterClock } from "../../src/monitor/master_clock.ts";
import { parseSettings } from "../../src/settings/load.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { scratch } from "../support/tools.ts";
import { bookIn, passUntil, story } from "./book.ts";
import { fakeBoxes } from "./fake_boxes.ts";
import { timeCode } from "./time_code.ts";

const BCD = 'type = "bcd"\nport = "COM1"';
const PULSE = 'type = "pulse"\nport = "COM1"\nat = "59:00"\nwindow = "10s"';
/** The mark and the byte after it take this long at 2400 baud. */
const MARK_MS = 8;

function masterAt(start: string, toml: string, timeZone = "UTC") {
  const dir = scratch();
  const clock = new SimulatedClock(start);
  const opened = bookIn(dir.path, clock);
  const settings = parseSettings(`[master_clock]\n${toml}`, dir.at("aircheck.toml")).master_clock!;
  const master = new MasterClock(settings, timeZone, clock, opened.book);
  /** Sends one reading a second. */
  const tell = (...readings: (string | Uint8Array)[]) => {
    for (const reading of readings) {
      master.receive(typeof reading === "string" ? timeCode(Date.parse(`${reading}Z`)) : reading);
      clock.advance(1000);
    }
  };
  const dispose = () => [opened, dir].forEach((each) => each[Symbol.dispose]());
  return { master, settings, clock, tell, book: opened.book, [Symbol.dispose]: dispose };
}

const seconds = (minute: string, ...list: number[]) =>
  list.map((each) => `${minute}:${String(each).padStart(2, "0")}`);

Deno.test("the 18 bytes of the time code are read", () => {
  const bytes = Uint8Array.fromHex("02" + "313530313031" + "34" + "313233343536" + "03" + "02e503");
  assert.deepEqual(new BcdReader().read(bytes), [
    { kind: "time", wallMs: Date.UTC(2015, 0, 1, 12, 34, 56), markIndex: 16 },
  ]);
});

Deno.test("noise of any kind, split anywhere, never costs a whole message after it", async () => {
  const times = [0, 1, 2].map((second) => Date.UTC(2026, 5, 1, 0, 0, second));
  await fc.assert(
    fc.property(
      fc.uint8Array({ maxLength: 40 }),
      fc.nat(17),
      fc.integer({ min: 1, max: 20 }),
      (noise, cut, size) => {
        const bytes = [
          ...noise,
          ...timeCode(0).subarray(0, Math.min(cut, 16)),
          ...times.flatMap((ms) => [...timeCode(ms)]),
        ];
        const reader = new BcdReader();
        const read = [];
        for (let at = 0; at < bytes.length; at += size) {
          read.push(
            ...reader.read(Uint8Array.from(bytes.slice(at, at + size))),
          );
        }
        assert.deepEqual(read.flatMap((each) => each.kind === "time" ? [each.wallMs] : []), times);
      },
    ),
    { seed: 4, numRuns: 500 },
  );
});

Deno.test("each garbled or partial message is counted once and moves nothing", () => {
  using rig = masterAt("2026-06-01T12:00:00Z", BCD);
  const good = timeCode(Date.UTC(2026, 5, 1, 12));
  const bad = [
    good.with(3, 0x41),
    good.with(3, 0x39),
    good.with(7, 0x35),
    good.subarray(0, 9),
    good.subarray(0, 15),
    good.subarray(5),
    good.with(16, 0xe4),
    Uint8Array.from([...good.subarray(0, 9), ...good.subarray(15)]),
  ];
  for (const [index, message] of bad.entries()) {
    rig.tell(message, good);
    assert.equal(rig.master.status().garbled, index + 1, `message ${index}`);
  }
  assert.equal(rig.clock.offsetMs, 0);
});

Deno.test("three time codes that agree set the offset, and one with a wrong digit does not", () => {
  using rig = masterAt("2026-06-01T03:00:00Z", BCD, "Asia/Tokyo");
  rig.tell(...seconds("2026-06-01T12:00", 5, 6));
  assert.deepEqual([rig.clock.offsetMs, rig.master.status().state], [0, "waiting"]);
  rig.tell(...seconds("2026-06-01T12:00", 7));
  assert.equal(rig.clock.offsetMs, 5000 + MARK_MS);
  rig.tell("2026-06-01T12:40:08", ...seconds("2026-06-01T12:00", 9, 10, 11));
  assert.equal(rig.clock.offsetMs, 5000 + MARK_MS);
  assert.partialDeepStrictEqual(rig.master.status(), {
    state: "locked",
    timeMs: Date.UTC(2026, 5, 1, 3, 0, 11),
    ignored: 1,
  });
});

Deno.test("time codes that are read late do not pull the clock back", () => {
  using rig = masterAt("2026-06-01T12:00:00Z", `${BCD}\ndelay = 0.02`);
  rig.tell(...seconds("2026-06-01T12:00", 0, 1, 2));
  rig.clock.advance(60);
  rig.tell(...seconds("2026-06-01T12:00", 3, 4, 5, 6));
  assert.equal(rig.clock.offsetMs, 20 + MARK_MS);
});

Deno.test("the hour that is told twice when the clocks go back moves nothing", () => {
  using rig = masterAt("2026-10-25T00:59:57Z", BCD, "Europe/Berlin");
  rig.tell(...seconds("2026-10-25T02:59", 57, 58, 59), ...seconds("2026-10-25T02:00", 0, 1, 2, 3));
  assert.deepEqual([rig.clock.offsetMs, rig.master.status().accepted], [MARK_MS, 5]);
});

Deno.test("a pulse is the set minute and second of the nearest hour, and is ignored outside the window", () => {
  using rig = masterAt("2026-06-01T06:28:45Z", PULSE, "Asia/Kolkata");
  const { master, clock } = rig;
  master.receive(Uint8Array.of(0));
  assert.deepEqual([clock.offsetMs, master.status().ignored], [0, 1]);
  clock.advance(11_000);
  master.receive(Uint8Array.of(0xff));
  assert.equal(clock.nowMs(), Date.parse("2026-06-01T11:59:00+05:30"));
  clock.advance(500);
  master.receive(Uint8Array.of(0));
  assert.deepEqual([clock.offsetMs, master.status().ignored], [4000, 2]);
  clock.advance(3_600_000 + 1500);
  master.receive(Uint8Array.of(0));
  assert.equal(clock.offsetMs, 2000);
});

Deno.test("a pulse on the hour puts a slow clock forward across midnight, even past a stale offset", () => {
  using rig = masterAt("2026-12-31T23:59:58Z", 'type = "contact"');
  rig.clock.offsetMs = 90_000;
  rig.master.pulse();
  assert.equal(rig.clock.nowMs(), Date.UTC(2027, 0, 1));
});

Deno.test("a silent master raises one alarm and the offset holds until it is heard again", () => {
  using rig = masterAt("2026-06-01T12:00:00Z", BCD);
  rig.tell(...seconds("2026-06-01T12:00", 2, 3, 4));
  for (let second = 3; second < 50; second++) {
    rig.master.check();
    assert.equal(rig.book.standing().length, second > 32 ? 1 : 0);
    rig.clock.advance(1000);
  }
  assert.deepEqual([rig.master.status().state, rig.clock.offsetMs], ["lost", 2000 + MARK_MS]);
  rig.tell("2026-06-01T12:00:52");
  assert.deepEqual(story(rig.book), ["raised master-clock-lost clock", "cleared master-clock-lost clock"]);
});

Deno.test("a contact on a USB box sets the clock, and an unplugged box is an alarm within seconds", async () => {
  using rig = masterAt("2026-06-01T11:59:50Z", 'type = "contact"\ninput = 3');
  const { master, clock } = rig;
  const { state, driver } = fakeBoxes();
  await using _watch = watchContact(
    rig.settings,
    clock,
    () => master.pulse(),
    (why) => master.setFault(why),
    driver,
  );
  await passUntil(clock, 5, "a look at the open contact", () => state.polls > 2);
  state.j2 = 0b1011;
  await passUntil(clock, 5, "the pulse", () => master.status().accepted === 1);
  assert.equal(clock.nowMs(), Date.UTC(2026, 5, 1, 12));
  state.isPlugged = false;
  await passUntil(clock, 4000, "the loss", () => master.status().state === "lost");
  master.check();
  assert.match(rig.book.standing()[0].message, /No USB box with an input 3 is plugged in/);
});

Deno.test("wrong master clock settings are refused by name", () => {
  const refused = (toml: string, why: RegExp) =>
    assert.throws(() => parseSettings(`[master_clock]\n${toml}`, "/a.toml"), why);
  refused('type = "bcd"', /master_clock.port: is missing/);
  refused('type = "contact"\nport = "COM1"', /master_clock.port: does not go with/);
  refused('type = "contact"\nat = "61:00"', /master_clock.at: must be a minute and second/);
});
