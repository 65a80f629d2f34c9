import { join } from "node:path";
import { openContact } from "../../devices/hid.ts";
import { openSerial } from "../../devices/serial.ts";
import { statIfExists } from "../../files/write_whole.ts";
import { baudOf, MasterClock } from "../../monitor/master_clock.ts";
import type { MasterClockSettings } from "../../monitor/settings.ts";
import { loadValue, migrateStation } from "../../state/station_tables.ts";
import { StationClock } from "../../time/clock.ts";
import { formatDuration, formatInstant } from "../../time/format.ts";
import { MINUTE_MS, SECOND_MS } from "../../time/span.ts";
import type { Station } from "../station.ts";
import { examine, fail, type Finding, ok, type Verdict, warn } from "./finding.ts";

/** Long enough for the three time codes that make a lock. */
const LISTEN_MS = 5 * SECOND_MS;

/** Whether the system keeps its clock by NTP; undefined where it has no way to say. */
async function isSynchronised(): Promise<boolean | undefined> {
  if (Deno.build.os !== "linux") return undefined;
  try {
    const args = ["show", "--property=NTPSynchronized", "--value"];
    const { success, stdout } = await new Deno.Command("timedatectl", { args, stdin: "null" }).output();
    return success ? new TextDecoder().decode(stdout).trim() === "yes" : undefined;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
}

async function checkReading(station: Station): Promise<Verdict> {
  const { clock, calendar: { timeZone }, settings } = station;
  // Opening the database would make one, and as whichever user runs this.
  const hasState = !!await statIfExists(join(settings.state_dir, "aircheck.db"));
  if (hasState) migrateStation(station.database);
  const offsetMs = hasState && settings.master_clock
    ? loadValue(station.database, "clock-offset-ms") ?? 0
    : 0;
  const lastRunMs = hasState ? loadValue(station.database, "clock-runs")?.at(-1)?.toMs : undefined;
  const nowMs = clock.nowMs() + offsetMs;
  const synchronised = await isSynchronised();
  const data = {
    time: formatInstant(nowMs, timeZone),
    offset_ms: offsetMs,
    synchronised: synchronised ?? null,
  };
  const reads = `It reads ${data.time} (${timeZone})`;
  if (lastRunMs !== undefined && lastRunMs > nowMs + MINUTE_MS) {
    return fail(`${reads}, but read ${formatInstant(lastRunMs, timeZone)} when aircheck last ran`, data);
  }
  if (settings.master_clock) {
    return ok(`${reads}, with the master clock's offset of ${formatDuration(offsetMs)}`, data);
  }
  if (synchronised === false) return warn(`${reads}, and is not synchronised: turn on NTP`, data);
  return ok(
    `${reads}. ${synchronised ? "NTP keeps it" : "The system does not say whether NTP keeps it"}`,
    data,
  );
}

async function checkMaster(settings: MasterClockSettings, timeZone: string): Promise<Verdict> {
  if (settings.port === undefined) {
    await using contact = await openContact(settings);
    return ok(`Its contact is ${await contact.isClosed() ? "closed" : "open"}`);
  }
  await using line = await openSerial(settings.port, baudOf(settings));
  if (settings.type === "pulse") return ok(`${settings.port} opens. A pulse is not waited for`);
  const clock = new StationClock();
  const master = new MasterClock(settings, timeZone, clock, { raise() {}, clear() {}, note() {} });
  for (const endMs = clock.monotonicMs() + LISTEN_MS; clock.monotonicMs() < endMs;) {
    master.receive(await line.read());
    if (master.status().state === "locked") {
      const data = { offset_ms: clock.offsetMs };
      return ok(`Its time is this machine's plus ${formatDuration(clock.offsetMs)}`, data);
    }
  }
  const { garbled } = master.status();
  const heard = garbled > 0 ? `${garbled} garbled messages: check the baud rate` : "no time code";
  return warn(`${settings.port} gave ${heard}. A running aircheck takes the bytes for itself`);
}

/** Whether the clock can be believed, and the master clock heard. */
export function checkClock(station: Station): Promise<Finding[]> {
  const { master_clock, timezone } = station.settings;
  return Promise.all([
    examine("clock", "station", () => checkReading(station)),
    ...master_clock ? [examine("clock", "master", () => checkMaster(master_clock, timezone))] : [],
  ]);
}
