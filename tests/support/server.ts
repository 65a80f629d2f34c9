import { join } from "node:path";
import { loadSettings } from "../../src/settings/load.ts";
import { startServer } from "../../src/commands/server.ts";
import { Station } from "../../src/station/station.ts";
import type { StationClock } from "../../src/time/clock.ts";

/** Writes `toml` as the settings file of `folder`, and opens its station. */
export async function stationIn(folder: string, toml: string, clock?: StationClock) {
  const path = join(folder, "aircheck.toml");
  await Deno.writeTextFile(path, toml);
  return new Station(await loadSettings(path), path, clock);
}

/** The whole server in this process, on a free port: `{ url, services }`. Dispose of it with `await using`. */
export async function serverIn(folder: string, toml: string, clock?: StationClock) {
  return await startServer(await stationIn(folder, toml, clock), { port: 0 });
}
