import { resolve } from "node:path";
import type { Command } from "commander";
import { AircheckError } from "../base/errors.ts";
import { checkDisks } from "../station/doctor/capacity.ts";
import { checkClock } from "../station/doctor/clock.ts";
import { type Finding, ok, warn } from "../station/doctor/finding.ts";
import { checkArchives, checkFolders } from "../station/doctor/folders.ts";
import { checkAlarms, checkServer } from "../station/doctor/outlets.ts";
import { checkEncoder, checkSources } from "../station/doctor/sources.ts";
import type { Station } from "../station/station.ts";
import { type CommonOptions, openStation } from "./open_station.ts";

interface DoctorOptions extends CommonOptions {
  readonly json?: boolean;
  readonly all?: boolean;
}

/** Settings that are allowed, and yet do not do what they seem to. */
function checkSettings({ settings: { channels }, settingsPath }: Station): Finding[] {
  const idle = Object.entries(channels)
    .filter(([, { source, keep_days, keep_files, keep_free }]) =>
      !source && (keep_days || keep_files || keep_free)
    )
    .map(([id]) => ({
      subject: id,
      ...warn("It has no source, so it is read-only and its keep_ settings do nothing"),
    }));
  const ids = Object.keys(channels);
  const verdict = ids.length > 0 ? ok(`Channels: ${ids.join(", ")}`) : warn("There are no channels");
  return [{ subject: settingsPath!, ...verdict }, ...idle].map((each) => ({ check: "settings", ...each }));
}

async function checkStation(station: Station, isComplete: boolean): Promise<Finding[]> {
  // Alone, so that the other checks do not slow the measurement, nor it their timing.
  const encoder = await checkEncoder(station);
  const [server, sources, ...rest] = await Promise.all([
    checkServer(station),
    checkSources(station),
    checkFolders(station),
    checkArchives(station, isComplete),
    checkDisks(station),
    checkClock(station),
    checkAlarms(station),
  ]);
  return [...checkSettings(station), server, ...sources, encoder, ...rest.flat()];
}

function print(findings: readonly Finding[], { json }: DoctorOptions): void {
  const count = (status: Finding["status"]): number =>
    findings.filter((each) => each.status === status).length;
  if (json) return console.log(JSON.stringify({ ok: count("fail") === 0, findings }, null, 2));
  for (const { status, check, subject, message } of findings) {
    const text = `${subject}: ${message}`.replace(/[^\P{Cc}\n]/gu, " ").replaceAll(
      "\n",
      `\n${" ".repeat(18)}`,
    );
    console.log(`${(status === "ok" ? status : status.toUpperCase()).padEnd(5)} ${check.padEnd(9)} ${text}`);
  }
  console.log(`\n${count("fail")} failed, ${count("warn")} to look at, ${count("ok")} ok`);
}

async function doctor(options: DoctorOptions): Promise<void> {
  const station = await openStation(options).catch((error) => {
    if (options.json && error instanceof AircheckError) {
      const { message, details: data } = error;
      print(
        [{ check: "settings", subject: resolve(options.config), status: "fail", message, data }],
        options,
      );
    }
    throw error;
  });
  try {
    const findings = await checkStation(station, !!options.all);
    print(findings, options);
    if (findings.some(({ status }) => status === "fail")) Deno.exitCode = 1;
  } finally {
    station.close();
  }
}

/** `doctor`: checks all that recording depends on, and says how many days fit. It can run beside the server. */
export function define(command: Command): void {
  command.option("--all", "open every recording, and list every ignored file").option("--json", "print JSON")
    .action(doctor);
}
