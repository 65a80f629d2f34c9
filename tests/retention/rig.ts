import { readdirSync, statfsSync } from "node:fs";
import { surveyDisks } from "../../src/monitor/disks.ts";
import type { RecorderStatus } from "../../src/record/status.ts";
import { startAlarms } from "../../src/station/alarms.ts";
import { keepFree, removeExpiredOf } from "../../src/station/retention.ts";
import { startTimekeeping } from "../../src/station/timekeeping.ts";
import { DAY_MS } from "../../src/time/span.ts";
import { idleRecording } from "../monitor/idle_recording.ts";
import { nameAt, putRecording } from "../monitor/recordings.ts";
import { stationIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import type { scratch } from "../support/tools.ts";

export const NOW = Date.UTC(2026, 5, 30, 12);
export const never = new AbortController().signal;
export const daysAgo = (days: number) => NOW - days * DAY_MS;
export const names = (...days: number[]) => days.map((each) => nameAt(daysAgo(each)));
export const channel = (id: string, rules = "", folders = [id]) =>
  `[channels.${id}]\nfolders = ${JSON.stringify(folders)}\nsource = { tone = true }\n${rules}\n`;

/** A station with retention to hand, on a simulated clock. */
export async function stationWith(
  dir: ReturnType<typeof scratch>,
  toml: string,
  clock = new SimulatedClock(NOW),
) {
  const station = await stationIn(dir.path, `timezone = "UTC"\n${toml}`, clock);
  const stack = new AsyncDisposableStack();
  stack.defer(() => station.close());
  const alarms = stack.use(await startAlarms(station));
  stack.use(await startTimekeeping(station, alarms));
  const statuses: Partial<RecorderStatus>[] = [];
  const context = { station, alarms, recording: idleRecording(statuses) };
  let readings = 0;
  const refresh = () => station.channels.forEach(({ catalog }) => catalog.invalidate());
  return {
    ...context,
    clock,
    statuses,
    put: (folder: string, ...days: number[]) =>
      days.forEach((each) => putRecording(dir.at(folder), daysAgo(each))),
    left: (folder: string) => readdirSync(dir.at(folder)).filter((name) => !name.startsWith(".")).sort(),
    expire: (id = "a") => (refresh(), removeExpiredOf(context, id, never)),
    /** Applies `keep_free` as if the disk were so many one-second recordings short. */
    async free(count: number) {
      refresh();
      const [disk] = (await surveyDisks(station.settings)).disks;
      // The real disk is shared with other programs, so its readings would be noise.
      const measure = () => Promise.resolve(readings += 16_000);
      await keepFree(
        { ...context, measure },
        { ...disk, freeBytes: disk.keepFreeBytes - count * 16_000 },
        never,
      );
    },
    /** Applies `keep_free` once to the first disk as it really is. */
    async look() {
      refresh();
      await keepFree(context, (await surveyDisks(station.settings)).disks[0], never);
    },
    /** The standing alarms, as `kind subject`. */
    standing: () => alarms.standing().map(({ kind, subject }) => `${kind} ${subject}`).sort(),
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

/** Plays another program: it grows or shrinks a file of its own until so many KiB of a small disk are free. */
export function leaveFree(folder: string, kilobytes: number) {
  const path = `${folder}/.other`;
  Deno.writeFileSync(path, new Uint8Array(0));
  const { bavail, bsize } = statfsSync(folder);
  Deno.writeFileSync(path, new Uint8Array(bavail * bsize - kilobytes * 1024));
}
