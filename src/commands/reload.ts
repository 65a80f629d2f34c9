import { resolve } from "node:path";
import type { Command } from "commander";
import { requestReload } from "../station/reload_requests.ts";
import type { CommonOptions } from "./open_station.ts";

/** `reload`: has the running server apply its settings file, and says what came of it. */
export function define(command: Command): void {
  command.action(async ({ config }: CommonOptions) => {
    await requestReload(resolve(config));
    console.log("Settings reloaded");
  });
}
