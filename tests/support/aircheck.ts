import { join } from "node:path";
import { fileURLToPath } from "node:url";
import config from "../../deno.json" with { type: "json" };
import { within } from "../../src/async/deadline.ts";
import { run, until } from "./tools.ts";

/** The project's folder. */
export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Deno's arguments for a command, with just the permissions that its task has. */
export function commandLine(args: string[]) {
  const tasks: Record<string, string> = config.tasks;
  const permissions = (tasks[args[0]] ?? tasks.init).split(" ").slice(2, -2);
  return ["run", ...permissions, "--config", join(ROOT, "deno.json"), join(ROOT, "main.ts"), ...args];
}

/** Runs a command of the real program to its end. */
export function aircheck(args: string[], options: Parameters<typeof run>[2] = {}) {
  return run(Deno.execPath(), commandLine(args), options);
}

/** Starts `start`, `serve` or `demo` as a real process and waits until it listens. Ask for port 0. */
export function spawnAircheck(args: string[], options: Deno.CommandOptions = {}) {
  return spawnServer(Deno.execPath(), commandLine(args), options);
}

/** The same for an installed command. */
export async function spawnServer(program: string, args: string[], options: Deno.CommandOptions = {}) {
  const server = launch(program, args, options);
  return { ...server, url: await server.listening() };
}

/** Starts the real program, and does not wait for it to listen. */
export function launchAircheck(args: string[], options: Deno.CommandOptions = {}) {
  return launch(Deno.execPath(), commandLine(args), options);
}

function launch(program: string, args: string[], options: Deno.CommandOptions) {
  const child = new Deno.Command(program, {
    args,
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
    ...options,
  }).spawn();
  let output = "";
  let exited = false;
  const status = child.status.finally(() => exited = true);
  const drained = Promise.all([child.stdout, child.stderr].map(async (stream) => {
    for await (const text of stream.pipeThrough(new TextDecoderStream())) output += text;
  }));
  const listening = () =>
    until("aircheck to listen", async () => {
      if (exited) await drained.then(() => Promise.reject(new Error(`aircheck exited:\n${output}`)));
      return /Listening on (https?:\/\/[^\s/"]+)/.exec(output)?.[1];
    });
  /** Sends a signal, and returns the exit status once the last of the output is in. */
  const stop = async (signal: Deno.Signal = "SIGTERM") => {
    if (!exited) child.kill(signal);
    await status;
    // A launcher that is killed leaves its child holding the pipes.
    if (signal !== "SIGKILL") await within(5000, drained);
    return await status;
  };
  return {
    listening,
    child,
    stop,
    /** All it has printed so far, on both streams. */
    output: () => output,
    async [Symbol.asyncDispose]() {
      const timer = setTimeout(() => stop("SIGKILL"), 15_000);
      await stop();
      clearTimeout(timer);
    },
  };
}
