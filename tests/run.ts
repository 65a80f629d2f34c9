// The test command: fetches the outside tools where it can, then runs the tests. Arguments go to `deno test`.
import { existsSync } from "node:fs";
import { CONDA_PREFIX, CONDA_TOOLS, findCondaTool } from "./support/conda_tools.ts";
import { DEBIAN_SERVERS, hasServer, unpackServer } from "./support/debian_servers.ts";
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
const code = await show(Deno.execPath(), [
  "test",
  "-A",
  "--no-check",
  "--parallel",
  ...Deno.args,
  ...hasPath ? [] : ["tests"],
]);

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
