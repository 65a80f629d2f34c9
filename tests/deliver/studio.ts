// A station with a few short recordings, and ways to drive its delivery by hand.
import { existsSync, readdirSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { Ledger } from "../../src/deliver/programmes/ledger.ts";
import { Scheduler } from "../../src/deliver/programmes/scheduler.ts";
import { deliveryContext } from "../../src/station/delivery_context.ts";
import { gridFrames, writeOwn } from "../support/audio.ts";
import { stationIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { scratch } from "../support/tools.ts";

/** A station in UTC whose day starts at five, with one read-only channel. */
export const STATION =
  `timezone = "UTC"\nday_start = "05:00:00"\n[channels.ch1]\ntitle = "On air"\nfolders = ["rec"]\n`;

/** Text that tries to end a string, a line, a tag or a path. */
export const AWKWARD = `../Q&A "<b>" ]]>\\\r\nCopies = 99 日本語: é?`;

let frames: Promise<Uint8Array[]>;

/** Writes a recording of up to 12 seconds into `rec`, from a time in UTC. */
export async function record(folder: string, time: string, seconds = 12) {
  const path = join(folder, "rec", `${time.replace(/\D/g, "")}.mp3`);
  const all = await (frames ??= gridFrames(12));
  await writeOwn(path, Date.parse(`${time}Z`), all.slice(0, Math.round(seconds / 0.024)));
  return path;
}

/** A programme's table. `slot` is the inside of its one slot, and `more` any further lines. */
export function programme(fields: string[], slot: string, more = "") {
  return `[[merge.programmes]]\nfields = ${
    JSON.stringify(fields)
  }\nslots = [{ channel = "ch1", ${slot} }]\n${more}\n`;
}

/** Every file under a folder, sorted, with forward slashes. */
export function filesIn(folder: string) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)).replaceAll("\\", "/")).sort();
}

/** Writes a file, and the folders above it. */
export async function put(path: string, content: string | Uint8Array) {
  await Deno.mkdir(dirname(path), { recursive: true });
  await Deno.writeFile(path, typeof content === "string" ? new TextEncoder().encode(content) : content);
}

/** A station whose scheduler runs only when `round` is called. `toml` follows STATION. */
export async function studio(toml: string, now = "2015-01-05T10:00:00Z") {
  const dir = scratch();
  await Deno.mkdir(dir.at("rec"));
  const clock = new SimulatedClock(now);
  const alarms = new Map<string, string>();
  const sink = {
    raise: (kind: string, subject: string, message: string) => void alarms.set(`${kind} ${subject}`, message),
    clear: (kind: string, subject: string) => void alarms.delete(`${kind} ${subject}`),
    note() {},
  };
  const self = {
    ...dir,
    clock,
    alarms,
    sink,
    /** How many files and discs have been made. */
    made: 0,
    context: () => deliveryContext(self.station),
    /** Stops and starts, with other settings if they are given. */
    async restart(next = toml) {
      self.station?.close();
      self.station = await stationIn(dir.path, STATION + (toml = next), clock);
      self.ledger = new Ledger(self.context().database);
      self.scheduler = new Scheduler(self.ledger, sink, () => self.made++);
    },
    /** Lets time pass up to `time`, if it is given, and runs the scheduler once. */
    round(time?: string) {
      if (time) clock.advance(Date.parse(`${time}Z`) - clock.nowMs());
      self.station.channel("ch1").catalog.invalidate();
      return self.scheduler.round(self.context, new AbortController().signal);
    },
    record: (time: string, seconds?: number) => record(dir.path, time, seconds),
    files: (folder = "merged") => filesIn(dir.at(folder)),
    states: () => self.ledger.history(100).map(({ run, state }) => `${run.date} ${state}`).sort(),
    [Symbol.dispose]() {
      self.station.close();
      dir[Symbol.dispose]();
    },
  };
  await self.restart();
  return self;
}
