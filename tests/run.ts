// The test command: fetches the outside tools where it can, then runs the tests. Arguments go to `deno test`.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { CONDA_PREFIX, CONDA_TOOLS, findCondaTool } from "./support/conda_tools.ts";
import { DEBIAN_SERVERS, hasServer, unpackServer } from "./support/debian_servers.ts";
import { logPathOf } from "./support/keep_log.ts";
import { OUTSIDE_TOOLS } from "./support/outside_tools.ts";
import { which } from "./support/tools.ts";

async function show(program: string, args: string[], env: Record<string, string> = {}) {
  return (await new Deno.Command(program, { args, env, stdin: "null" }).spawn().status).code;
}

const missing = () => Object.entries(OUTSIDE_TOOLS).filter(([, isThere]) => !isThere()).map(([name]) => name);

if (missing().length > 0 && existsSync("/etc/debian_version") && which("apt-get") && Deno.uid() === 0) {
  console.error(`Installing ${missing().join(", ")}`);
  const apt = ["-qq", "-o", "DPkg::Lock::Timeout=300", "-o", "Acquire::Retries=3"];
  await show("apt-get", [...apt, "update"]);
  await show("apt-get", [...apt, "install", "-y", "--no-install-recommends", ...missing()], {
    DEBIAN_FRONTEND: "noninteractive",
  });
}

const missingServers = Object.keys(DEBIAN_SERVERS).filter((name) => !hasServer(name));

if (missingServers.length > 0 && which("apt-get")) {
  console.error(`Unpacking ${missingServers.join(", ")}`);
  if (Deno.uid() === 0) await show("apt-get", ["-qq", "update"]);
  for (const name of missingServers) await unpackServer(name).catch((error) => console.error(error.message));
}

const missingFromConda = () =>
  Object.entries(CONDA_TOOLS).filter(([name]) => !findCondaTool(name)).map(([, name]) => name);

if (missingFromConda().length > 0 && which("micromamba")) {
  console.error(`Installing ${missingFromConda().join(", ")} into ${CONDA_PREFIX}`);
  const source = ["--override-channels", "-c", "conda-forge"];
  await show("micromamba", [
    "create",
    "-q",
    "-y",
    "-p",
    CONDA_PREFIX,
    ...source,
    ...Object.values(CONDA_TOOLS),
  ]);
}

const hasPath = Deno.args.some((arg) => existsSync(arg));
const logs = Deno.makeTempDirSync({ prefix: "aircheck-logs-" });
const report = join(logs, "report.xml");
const code = await show(Deno.execPath(), [
  "test",
  "-A",
  "--no-check",
  "--parallel",
  `--preload=${new URL("support/keep_log.ts", import.meta.url)}`,
  `--junit-path=${report}`,
  ...Deno.args,
  ...hasPath ? [] : ["tests"],
], {
  AIRCHECK_TEST_LOGS: logs,
  // Many tests wait for audio in real time, so a core can take two files.
  DENO_JOBS: Deno.env.get("DENO_JOBS") ?? `${Math.min(8, 2 * navigator.hardwareConcurrency)}`,
});

const suites = existsSync(report) ? Deno.readTextFileSync(report).split("<testsuite ") : [];
for (const suite of suites.filter((text) => /<(failure|error)\b/.test(text))) {
  const [, file] = /name="(.*?)"/.exec(suite)!;
  const path = logPathOf(logs, file);
  if (existsSync(path)) console.error(`\naircheck's log in ${file}:\n${Deno.readTextFileSync(path)}`);
}
Deno.removeSync(logs, { recursive: true });

if (missing().length > 0) {
  console.error(
    `\nTests marked "(needs …)" could not run without: ${missing().join(", ")}.\n` +
      `On Debian or Ubuntu: sudo apt-get install ${missing().join(" ")}\n` +
      "On macOS most are in Homebrew, and on Windows in winget; they must be on PATH.",
  );
}
if (missingFromConda().length > 0) {
  console.error(
    `\nTests that need ${
      missingFromConda().join(", ")
    } were skipped. With micromamba on PATH, it is installed.`,
  );
}
Deno.exit(code || (missing().length > 0 && Deno.env.get("CI") ? 1 : 0));
