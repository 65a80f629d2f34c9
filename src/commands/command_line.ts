import { resolve } from "node:path";
import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { AircheckError, messageOf } from "../errors.ts";
import { redact } from "../log.ts";

/** A command's file adds its arguments, options and action. */
interface CommandModule {
  define(command: Command): void;
}

// Only the command that runs is loaded, so that `cut` does not wait for the server's modules.
const COMMANDS: Record<string, [summary: string, load: () => Promise<CommandModule>]> = {
  demo: ["Try aircheck with a made-up archive and two live channels", () => import("./demo.ts")],
  init: ["Write a commented settings file", () => import("./init.ts")],
  start: ["Record, serve and run everything the settings describe", () => import("./start.ts")],
  serve: ["Play folders of recordings, read-only, with no settings file", () => import("./serve.ts")],
  devices: ["List sound cards, serial ports and USB contact boxes", () => import("./devices.ts")],
  doctor: ["Check settings, devices, encoder, folders and clock", () => import("./doctor.ts")],
  cut: ["Write a span of a channel to a file", () => import("./cut.ts")],
  coverage: ["Print what is recorded and what is missing", () => import("./coverage.ts")],
  logs: ["Print or search a channel's as-run logs", () => import("./logs.ts")],
  merge: ["Cut the scheduled programmes", () => import("./merge.ts")],
  dist: ["Build the distribution site", () => import("./dist.ts")],
  disc: ["Make a disc from a cut list", () => import("./disc.ts")],
  backup: ["Copy broadcast days to another disk or a bucket", () => import("./backup.ts")],
  verify: ["Check an archive or a backup against its checksums", () => import("./verify.ts")],
  heal: ["Fill a channel's gaps from other recorders", () => import("./heal.ts")],
  user: ["Add, change, remove and list users", () => import("./user.ts")],
};

/**
 * Runs a command and returns the exit code: 0 on success, 1 on failure, 2 on wrong usage or settings. A command
 * that has said all there is to say fails by setting `Deno.exitCode`.
 */
export async function runCommandLine(args: readonly string[]): Promise<number> {
  // `deno task` runs in the project's folder, but the user's paths start from where they typed it.
  const typedIn = Deno.env.get("INIT_CWD");
  if (typedIn && Deno.cwd() === resolve(import.meta.dirname!, "../..")) Deno.chdir(typedIn);

  const program = new Command("aircheck").description(manifest.description).version(manifest.version)
    .showHelpAfterError("Add --help for usage.").exitOverride();
  try {
    for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
      const command = program.command(name).description(summary)
        .option("--config <file>", "the settings file", "aircheck.toml");
      if (name === args[args[0] === "help" ? 1 : 0]) (await load()).define(command);
    }
    await program.parseAsync(args, { from: "user" });
    return Deno.exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const showStack = Deno.env.get("AIRCHECK_DEBUG") && error instanceof Error;
    console.error(`aircheck: ${redact(showStack ? Deno.inspect(error) : messageOf(error))}`);
    return error instanceof AircheckError && error.kind === "invalid" ? 2 : 1;
  }
}
