import { runOk, scratch } from "../support/tools.ts";
import { fedStation } from "./fed_station.ts";
import { writeHours } from "./hours.ts";
import { listen } from "./listener.ts";
import { each, inTurn, none, shown, sleep, sum, under } from "./measure.ts";
import { peakResidentMb } from "./processes.ts";

const LISTENERS = 1000;
const MEASURED_MS = 30_000;

async function measure(archive: string) {
  const more = `[channels.old]\nfolders = ["${archive}"]\n`;
  await using station = await fedStation(8, { top: `file_length = "30s"`, more });
  const fromMs = Date.now();
  await sleep(3000);
  const done = new AbortController();
  const margins = [];
  for (let index = 0; index < LISTENERS; index++) {
    margins.push(listen(`${station.url}/${station.ids[index % 8]}/live`, done.signal));
    await sleep(5);
  }
  for (const endMs = Date.now() + MEASURED_MS; Date.now() < endMs;) {
    await runOk("curl", [
      "-fsS",
      "-o",
      "/dev/null",
      `${station.url}/old/2015-01-01T12:00:00.wav?duration=1h`,
    ]);
  }
  done.abort();
  const inHandMs = await Promise.all(margins);
  return {
    lostMs: await station.lostMs(fromMs),
    starved: inHandMs.filter((ms) => ms < 0).length,
    leastMs: Math.min(...inHandMs),
    mb: peakResidentMb(station.pid),
  };
}

/** A thousand live listeners, and one WAV export after another, while eight channels record. */
export async function listeners() {
  using archive = scratch();
  await writeHours(archive.path, 1);
  const [turns] = await inTurn([() => measure(archive.path)]);
  return [
    none("1,000 listeners: lost audio, in ms", sum(each(turns, "lostMs"))),
    none("1,000 listeners: starved", sum(each(turns, "starved"))),
    shown("1,000 listeners: least audio in hand", each(turns, "leastMs"), "ms"),
    under("1,000 listeners: peak memory", each(turns, "mb"), 500, "MB"),
  ];
}
