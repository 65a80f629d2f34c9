// `deno task torture`: throws faults at the real program, judges every second, and exits 1 if a promise was broken.
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Command, InvalidArgumentError } from "commander";
import { ROOT } from "../support/aircheck.ts";
import { run, which } from "../support/tools.ts";
import { ARCHIVE_FAULTS } from "./archive_faults.ts";
import { CAN_MOUNT } from "./disk.ts";
import { type Fault, NEEDS } from "./fault.ts";
import { KINDS } from "./feed.ts";
import { makePlan } from "./plan.ts";
import { describe, listFaults } from "./report.ts";
import { SOURCE_FAULTS } from "./source_faults.ts";
import { STATION_FAULTS } from "./station_faults.ts";
import { torture } from "./torture.ts";

const FAULTS: Record<string, Fault> = { ...SOURCE_FAULTS, ...STATION_FAULTS, ...ARCHIVE_FAULTS };

const number = (least: number, most: number) => (text: string) => {
  if (Number(text) >= least && Number(text) <= most) return Number(text);
  throw new InvalidArgumentError(`Give a number from ${least} to ${most}.`);
};
const namesOf = (table: object) => (text: string) => {
  if (text.split(",").every((name) => Object.hasOwn(table, name))) return [...new Set(text.split(","))];
  throw new InvalidArgumentError(`Choose from ${Object.keys(table).join(", ")}.`);
};

const command = new Command("deno task torture")
  .option("--seed <N>", "decides the channels and the faults (default: a random one)", number(0, 2 ** 31))
  .option("--minutes <M>", "how long to record", number(0.5, 120), 5)
  .option("--faults <NAMES>", "throw only these", namesOf(FAULTS))
  .option("--channels <NAMES>", "record only these", namesOf(KINDS))
  .option("--alone", "throw no pairs")
  .option("--checkout <FOLDER>", "run the program of another checkout", ROOT)
  .option("--plan", "print the plan and stop")
  .option("--keep", "keep the recordings and the log, even if all went well")
  .exitOverride(({ exitCode }) => Deno.exit(exitCode && 2))
  .parse(Deno.args, { from: "user" });
const { seed = Math.floor(Math.random() * 1e6), minutes, checkout, ...options } = command.opts();
if (!which("ffmpeg")) command.error("The torture run needs ffmpeg.");

// With mounts of its own, a run that is interrupted leaves none behind, and its hung disk hangs nobody else.
if (
  CAN_MOUNT && !Deno.env.has("AIRCHECK_OWN_MOUNTS") && (await run("unshare", ["--mount", "true"])).code === 0
) {
  const args = ["--mount", Deno.execPath(), "run", "-A", fileURLToPath(import.meta.url), ...Deno.args];
  const child = new Deno.Command("unshare", { args, env: { AIRCHECK_OWN_MOUNTS: "1" } }).spawn();
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    Deno.addSignalListener(signal, () => child.kill(signal));
  }
  Deno.exit((await child.status).code);
}

const faults: Record<string, Fault> = {};
for (const name of options.faults ?? Object.keys(FAULTS)) {
  const missing = FAULTS[name].needs?.filter((need) => !NEEDS[need]) ?? [];
  if (missing.length > 0) console.log(`Skipped: ${name} (needs ${missing.join(", ")})`);
  else faults[name] = FAULTS[name];
}
const canCopy = /^\| `format` .*`copy`/m.test(await Deno.readTextFile(resolve(checkout, "docs/settings.md")));
if (!canCopy) console.log(`Skipped: the channel copy (this checkout has no format = "copy")`);
const channels = (options.channels ?? Object.keys(KINDS)).filter((id: string) => canCopy || id !== "copy");
const plan = makePlan({
  seed,
  minutes,
  faults,
  channels,
  isEveryChannel: !!options.channels,
  isAlone: options.alone,
});
console.log(`Seed ${seed}, ${minutes} minutes, on ${plan.channels.join(", ")}. Times are in seconds.`);
console.log(listFaults(plan.faults).join("\n"));
if (options.plan) Deno.exit(0);

const folder = await Deno.realPath(await Deno.makeTempDir({ prefix: "aircheck-torture-" }));
const verdict = await torture(plan, faults, { checkout: resolve(checkout), folder, seed });
console.log(describe(verdict).join("\n"));
if (verdict.findings.length > 0 || options.keep) console.log(`The recordings and log.txt are in ${folder}`);
else await Deno.remove(folder, { recursive: true });
Deno.exit(verdict.findings.length > 0 ? 1 : 0);
