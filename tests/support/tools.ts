import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** What Chromium may be called on PATH. */
export const CHROMIUM_NAMES = ["chromium", "chromium-browser", "google-chrome", "chrome"];

/** The full path of a program on PATH. */
export function which(name: string) {
  const extensions = Deno.build.os === "windows" ? [".exe", ".cmd"] : [""];
  return (Deno.env.get("PATH") ?? "").split(delimiter)
    .flatMap((folder) => extensions.map((extension) => join(folder, name + extension))).find(existsSync);
}

/**
 * A test that needs outside programs, or conditions given as `{ "what it needs": isMet }`. Without them it is
 * skipped by name, and under CI it fails.
 */
export function testWith(
  needs: (string | Record<string, boolean>)[],
  name: string,
  fn: (t: Deno.TestContext) => void | Promise<void>,
) {
  const missing = needs.flatMap((need) =>
    typeof need === "string" ? (which(need) ? [] : [need]) : Object.keys(need).filter((key) => !need[key])
  );
  if (missing.length === 0) return Deno.test(name, fn);
  Deno.test({
    name: `${name} (needs ${missing.join(", ")})`,
    ignore: !Deno.env.get("CI"),
    fn() {
      throw new Error(`Missing under CI: ${missing.join(", ")}`);
    },
  });
}

/** Runs a program to its end. */
export async function run(
  program: string,
  args: string[],
  options: Deno.CommandOptions & { input?: Uint8Array } = {},
) {
  const { input, ...rest } = options;
  const child = new Deno.Command(program, {
    args,
    stdin: input ? "piped" : "null",
    stdout: "piped",
    stderr: "piped",
    ...rest,
  }).spawn();
  // A program may exit before it has read everything; its exit code tells the rest.
  const fed = input && ReadableStream.from([input]).pipeTo(child.stdin).catch(() => {});
  const { code, stdout, stderr } = await child.output();
  await fed;
  return {
    code,
    bytes: stdout,
    get stdout() {
      return new TextDecoder().decode(stdout);
    },
    stderr: new TextDecoder().decode(stderr),
  };
}

/** Runs a program that must succeed. */
export async function runOk(...call: Parameters<typeof run>) {
  const result = await run(...call);
  if (result.code !== 0) {
    throw new Error(`${call[0]} ${call[1].join(" ")} exited ${result.code}: ${result.stderr}`);
  }
  return result;
}

/** A write that is still under way on another thread may add a file to a folder that has just been emptied. */
function removeFolder(path: string, triesLeft = 5) {
  try {
    Deno.removeSync(path, { recursive: true });
  } catch (error) {
    if (triesLeft === 0 || error.code !== "ENOTEMPTY") throw error;
    removeFolder(path, triesLeft - 1);
  }
}

/** A scratch folder that goes when its `using` ends. */
export function scratch() {
  const path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "aircheck-test-" }));
  return {
    path,
    at: (...parts: string[]) => join(path, ...parts),
    [Symbol.dispose]: () => removeFolder(path),
  };
}

/** Polls until `check` gives something truthy, and returns it. The time-out only ends a test that has failed. */
export async function until<T>(what: string, check: () => T | Promise<T>, timeoutMs = 60_000) {
  const deadline = performance.now() + timeoutMs;
  while (true) {
    const value = await check();
    if (value) return value;
    if (performance.now() > deadline) throw new Error(`Timed out waiting for ${what}`);
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
}
