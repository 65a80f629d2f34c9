import type { Command } from "commander";
import { type CommonOptions, openStation } from "./open_station.ts";
import { runServer } from "./server.ts";

/** `start`: runs everything the settings describe. */
export function define(command: Command): void {
  command.action(async (options: CommonOptions) => await runServer(await openStation(options)));
}
