import { resolve } from "node:path";
import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { AircheckError, messageOf } from "../base/errors.ts";
import { redact } from "../base/log.ts";

/** A command's file adds its arguments, options and action. */
interface CommandModule {
  define(command: Command): void;
}

/** Each has a file of its name in this folder. */
const COMMANDS: Record<string, string> = {
  demo: "Try aircheck with a made-up archive and two live channels",
  setup: "Set up a station in the browser, and start recording",
  init: "Write a commented settings file",
  start: "Record, serve and run everything the settings describe",
  reload: "Tell the running server to apply its settings file",
  serve: "Play folders of recordings, read-only, with no settings file",
  devices: "List sound cards, serial ports and USB contact boxes",
  doctor: "Check settings, devices, encoder, folders and clock",
  cut: "Write a span of a channel to a file",
  coverage: "Print what is recorded and what is missing",
  logs: "Print or search a channel's as-run logs",
  find: "Find every airing of a spot by its sound",
  spot: "Save, list and remove the spots to find",
  merge: "Cut the scheduled programmes",
  dist: "Build the distribution site",
  disc: "Make a disc from a cut list",
  backup: "Copy broadcast days to another disk or a bucket",
  verify: "Check an archive or a backup against its checksums",
  heal: "Fill a channel's gaps from other recorders",
  retention: "Print what would be deleted next and why, and delete nothing",
  hold: "Add, list and remove holds, which protect a span from deletion",
  user: "Add, change, remove and list users",
};

/** Deno preloads imports with a literal path, so `cut` would wait 0.3 s for the server's modules. */
function load(name: string): Promise<CommandModule> {
  return import(new URL(`${name}.ts`, import.meta.url).href);
}

/** The time `-5m` would be taken for an option. */
function asValue(arg: string): string {
  return /^-(\d+(\.\d+)?(d|h|m|min|s))+$/.test(arg) ? `now${arg}` : arg;
}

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
    for (const [name, summary] of Object.entries(COMMANDS)) {
      const command = program.command(name).description(summary)
        .option("--config <file>", "the settings file", "aircheck.toml");
      if (name === args[args[0] === "help" ? 1 : 0]) (await load(name)).define(command);
    }
    await program.parseAsync(args.map(asValue), { from: "user" });
    return Deno.exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const showStack = Deno.env.get("AIRCHECK_DEBUG") && error instanceof Error;
    console.error(`aircheck: ${redact(showStack ? Deno.inspect(error) : messageOf(error))}`);
    return error instanceof AircheckError && error.kind === "invalid" ? 2 : 1;
  }
}
