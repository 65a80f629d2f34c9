import { join } from "node:path";
import type { Command } from "commander";
import { makeDemoStation, SPOT_FILE } from "../demo/station_folder.ts";
import { removeIfExists } from "../files/write_whole.ts";
import { SpotLibrary } from "../spots/library.ts";
import { readSpotFile, suggestedName } from "../spots/spot.ts";
import type { Station } from "../station/station.ts";
import { openStation } from "./open_station.ts";
import { portOption } from "./port_option.ts";
import { runServer } from "./server.ts";

const TOUR = [
  ["/?channel=ch1&at=2015-01-01T12:00:00", "the web player"],
  ["/ch1/2015-01-01T12:00:00", "in any player; a join at 12:00:30, a gap at 12:01:15"],
  ["/ch1/2015-01-01T12:03:00?duration=30&download", "one commercial, as a file"],
  ["/app/proof/ch1?spot=Acme:+winter+sale&q=winter&from=2015-01-01", "that commercial, found by its sound"],
  ["/ch1/live", "being recorded now, with pips on the minute"],
  ["/ch2/live", "the second channel"],
  ["/ch1/", "plain lists of days and hours"],
  ["/app/", "the console"],
];

function printTour(url: string, settingsPath: string): void {
  const width = Math.max(...TOUR.map(([path]) => path.length));
  const lines = TOUR.map(([path, what]) => `  ${url}${path.padEnd(width)}  ${what}`);
  console.log(`\nTry these:\n${lines.join("\n")}\n`);
  console.log(`Other commands reach this station with --config ${settingsPath}`);
  console.log("Ctrl-C stops the demo and removes its files.\n");
}

async function saveSpot(station: Station, path: string): Promise<void> {
  const spot = await readSpotFile(path);
  new SpotLibrary(station.database).add({ ...spot, name: suggestedName(spot) }, station.clock.nowMs());
  station.close();
}

async function demo({ port }: { port: number }): Promise<void> {
  const folder = await Deno.makeTempDir({ prefix: "aircheck-demo-" });
  try {
    const config = await makeDemoStation(folder, port);
    const station = await openStation({ config });
    await saveSpot(station, join(folder, SPOT_FILE));
    await runServer(station, (url) => printTour(url, config));
  } finally {
    await removeIfExists(folder);
  }
}

/** `demo`: a whole station in a temporary folder. */
export function define(command: Command): void {
  command.addOption(portOption()).action(demo);
}
