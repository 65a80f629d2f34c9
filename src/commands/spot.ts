import type { Command } from "commander";
import { SpotLibrary } from "../spots/library.ts";
import { readSpotFile, suggestedName } from "../spots/spot.ts";
import type { Station } from "../station/station.ts";
import { type CommonOptions, openStation } from "./open_station.ts";

interface SpotOptions extends CommonOptions {
  readonly name?: string;
  readonly json?: boolean;
}

/** What a subcommand works with. */
interface Work {
  readonly station: Station;
  readonly library: SpotLibrary;
  readonly options: SpotOptions;
}

async function add({ station, library, options }: Work, path: string): Promise<void> {
  const spot = await readSpotFile(path);
  const saved = library.add(
    { name: options.name ?? suggestedName(spot), audio: spot.audio },
    station.clock.nowMs(),
  );
  console.log(`Saved the spot "${saved}".`);
}

function list({ station, library, options }: Work): void {
  const rows = library.list(station.calendar.timeZone);
  if (options.json) return console.log(JSON.stringify(rows, null, 2));
  for (const { name, seconds, added } of rows) {
    console.log(`${added.slice(0, 10)}  ${seconds.toFixed(1).padStart(5)} s  ${name}`);
  }
  if (rows.length === 0) console.error("There are no saved spots.");
}

function remove({ library }: Work, name: string): void {
  library.remove(name);
  console.log(`Removed the spot "${name}".`);
}

/** `spot`: keeps the spots that `find`, the player and the proof report can name. */
export function define(command: Command): void {
  const subcommands = new Map<Command, (work: Work, argument: string) => void | Promise<void>>([
    [
      command.command("add").description("Save a spot, 3 seconds to 5 minutes long").argument(
        "<file>",
        "its audio",
      )
        .option("--name <name>", "its name (default: the title in its tag, or else the file's name)"),
      add,
    ],
    [command.command("list").description("List the saved spots").option("--json", "print JSON"), list],
    [command.command("remove").description("Remove a saved spot").argument("<name>", "its name"), remove],
  ]);
  for (const [subcommand, run] of subcommands) {
    subcommand.action(async () => {
      const options = subcommand.optsWithGlobals<SpotOptions>();
      const station = await openStation(options);
      try {
        await run({ station, library: new SpotLibrary(station.database), options }, subcommand.args[0]);
      } finally {
        station.close();
      }
    });
  }
}
