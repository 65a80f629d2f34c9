import { runOk, scratch } from "../support/tools.ts";
import { fedStation } from "./fed_station.ts";
import { writeHours } from "./hours.ts";
import { listen } from "./listener.ts";
import { none, peakResidentMb, sleep, under } from "./measure.ts";

const LISTENERS = 1000;
const MEASURED_MS = 30_000;

/** A thousand live listeners, and one WAV export after another, while eight channels record. */
export async function listeners() {
  using archive = scratch();
  await writeHours(archive.path, 1);
  const more = `[channels.old]\nfolders = ["${archive.path}"]\n`;
  await using station = await fedStation(8, { top: `file_length = "30s"`, more });
  const fromMs = Date.now();
  await sleep(5000);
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
  return [
    none("1,000 listeners: lost frames", await station.lostFrames(fromMs, Date.now() - 2000)),
    none("1,000 listeners: starved", inHandMs.filter((ms) => ms < 0).length),
    { work: "1,000 listeners: least audio in hand", ours: `${Math.min(...inHandMs).toFixed(0)} ms` },
    under("1,000 listeners: peak memory", peakResidentMb(station.pid), 500, "MB"),
  ];
}
