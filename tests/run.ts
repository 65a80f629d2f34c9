// The test command: fetches the outside tools where it can, then runs the tests. Arguments go to `deno test`.
import { existsSync } from "node:fs";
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
Deno.exit(code || (missing().length > 0 && Deno.env.get("CI") ? 1 : 0));
