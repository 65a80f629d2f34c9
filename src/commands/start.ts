import { resolve } from "node:path";
import type { Command } from "commander";
import { openLastGood } from "../station/last_good.ts";
import { type CommonOptions, openStation } from "./open_station.ts";
import { runServer } from "./server.ts";

interface StartOptions extends CommonOptions {
  readonly lastGood?: boolean;
}

async function start(options: StartOptions): Promise<void> {
  const station = await openStation(options).catch((error) => {
    if (!options.lastGood) throw error;
    return openLastGood(resolve(options.config), error);
  });
  await runServer(station);
}

/** `start`: runs everything the settings describe. */
export function define(command: Command): void {
  command.option(
    "--last-good",
    "if the settings are wrong, use the last settings that worked and raise an alarm",
  )
    .action(start);
}
