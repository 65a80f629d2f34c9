// `deno task bench [ROW...]`: measures each row beside its peer, prints a table for each, and exits 1 if a target is missed.
import { cpus } from "node:os";
import { which } from "../support/tools.ts";
import { cut } from "./cut.ts";
import { demo } from "./demo.ts";
import { download } from "./download.ts";
import { findAccuracy, findSpeed } from "./find.ts";
import { firstByte } from "./first_byte.ts";
import { listeners } from "./listeners.ts";
import { logSearch } from "./log_search.ts";
import { longClips } from "./long_clips.ts";
import { type Figure, machineTicks } from "./measure.ts";
import { player } from "./player.ts";
import { record } from "./record.ts";
import { recordCopy } from "./record_copy.ts";
import { soak } from "./soak.ts";

const ROWS: Record<string, () => Promise<Figure[]>> = {
  record,
  "record-copy": recordCopy,
  download,
  cut,
  "first-byte": firstByte,
  listeners,
  "long-clips": longClips,
  player,
  "log-search": logSearch,
  "find-accuracy": findAccuracy,
  "find-speed": findSpeed,
  demo,
  soak,
};

function refuse(message: string): never {
  console.error(message);
  Deno.exit(2);
}

/** The soak is long, and finding needs audio from outside. */
const isUsual = (name: string) =>
  name !== "soak" && (!name.startsWith("find-") || Deno.env.has("AIRCHECK_PROGRAMME"));
const names = Deno.args.length > 0 ? Deno.args : Object.keys(ROWS).filter(isUsual);
if (!names.every((name) => Object.hasOwn(ROWS, name))) {
  refuse(`The rows are: ${Object.keys(ROWS).join(", ")}`);
}
if (
  Deno.build.os !== "linux" || !["ffmpeg", "lame", "nginx", "wrk", "curl", "time", "icecast2"].every(which)
) {
  refuse(
    "The benchmark needs Linux and its peers: sudo apt-get install ffmpeg lame nginx-light wrk curl time chromium icecast2",
  );
}

function print(figures: Figure[]) {
  const table = [
    ["Work", "aircheck", "Peer", "Ratio", "Target", "Holds"],
    ...figures.map(({ work, ours, peer = "", ratio, target = "", holds }) => [
      work,
      ours,
      peer,
      ratio?.toFixed(2) ?? "",
      target,
      holds === undefined ? "" : holds ? "yes" : "NO",
    ]),
  ];
  const widths = table[0].map((_, column) => Math.max(...table.map((row) => row[column].length)));
  table.splice(1, 0, widths.map((width) => "-".repeat(width)));
  for (const row of table) {
    console.log(`| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`);
  }
}

console.log(
  `Deno ${Deno.version.deno} on ${cpus().length} × ${
    cpus()[0].model
  }. Figures are medians, with their range.`,
);
let isMissed = false;
for (const name of names) {
  console.log(`\n${name}, from ${new Date().toLocaleTimeString()}\n`);
  const before = machineTicks();
  // A row that fails must not cost the minutes that the others took.
  const figures: Figure[] = await ROWS[name]().catch((error) => {
    console.error(error);
    return [{ work: name, ours: "failed", holds: false }];
  });
  print(figures);
  isMissed ||= figures.some(({ holds }) => holds === false);
  const [worked, stolen] = (["worked", "stolen"] as const).map((key) => machineTicks()[key] - before[key]);
  if (stolen > worked / 10) {
    console.error(
      `  The host withheld ${Math.round(100 * stolen / (worked + stolen))}% of the CPU: measure it again`,
    );
  }
}

Deno.exit(isMissed ? 1 : 0);
