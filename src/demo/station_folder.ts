import { join } from "node:path";
import { claimFolder } from "../archive/folder_info.ts";
import { FolderStore } from "../archive/stores/folder_store.ts";
import { levelsPath } from "../archive/levels_path.ts";
import { recordingName } from "../archive/names/recording_name.ts";
import { concatBytes } from "../audio/bytes.ts";
import { sampleAt } from "../audio/grid.ts";
import { id3Tag, id3TextFrame, markTag } from "../audio/mpeg/id3.ts";
import { levelsHeader } from "../audio/levels.ts";
import { writeWhole } from "../files/write_whole.ts";
import { type Calendar, timeOnDay } from "../time/broadcast_day.ts";
import { type Bar, BAR_FORMAT, BAR_SECONDS, type BarName, makeBars } from "./bars.ts";
import { AIRED, asRunLog, barAt, SPOT } from "./running_order.ts";

/** The audio of the spot to find, in the demo's folder. */
export const SPOT_FILE = "acme.mp3";

const DATE = "2015-01-01";
const NOON = 12 * 3600;

/** In seconds from midnight: joins at noon and at 12:00:30, then a gap from 12:01:15 to 12:01:24. */
const RECORDINGS = [[AIRED.from, NOON], [NOON, NOON + 30], [NOON + 30, NOON + 75], [NOON + 84, AIRED.to]];

function settingsText(timeZone: string, port: number): string {
  return `timezone = ${JSON.stringify(timeZone)}
file_length = "1m"

[server]
port = ${port}

[channels.ch1]
title = "On air"
prints_ahead = true
folders = ["rec/ch1"]
source = { tone = true }

[[channels.ch1.logs]]
name = "Playout"
folder = "logs"

[channels.ch2]
title = "Studio 2"
folders = ["rec/ch2"]
source = { tone = true }
`;
}

async function writeArchive(folder: string, calendar: Calendar, bars: Record<BarName, Bar>): Promise<void> {
  const { sampleRate } = BAR_FORMAT;
  await Deno.mkdir(folder, { recursive: true });
  await claimFolder(new FolderStore(folder), calendar.timeZone);
  for (const [from, to] of RECORDINGS) {
    const startMs = timeOnDay(DATE, from * 1000, calendar);
    const name = recordingName(startMs, calendar, "mp3");
    const played = Array.from(
      { length: (to - from) / BAR_SECONDS },
      (_, n) => bars[barAt(from + n * BAR_SECONDS)],
    );
    const tag = markTag({ channel: "ch1", startSample: sampleAt(startMs, sampleRate), sampleRate });
    const write = (path: string, parts: Uint8Array[]): Promise<void> =>
      writeWhole(join(folder, path), concatBytes(parts), { sync: false });
    await write(name, [tag, ...played.map((bar) => bar.frames)]);
    await write(levelsPath(name), [levelsHeader(startMs), ...played.map((bar) => bar.levels)]);
  }
}

/** Fills a folder with a station's settings, two hours of archive, their log and a spot. Returns the settings' path. */
export async function makeDemoStation(folder: string, port: number): Promise<string> {
  const timeZone = Temporal.Now.timeZoneId();
  const settingsPath = join(folder, "aircheck.toml");
  await writeWhole(settingsPath, settingsText(timeZone, port));
  await writeWhole(join(folder, "logs", `${DATE}.csv`), asRunLog());
  const bars = await makeBars();
  await writeArchive(join(folder, "rec", "ch1"), { timeZone, dayStartMs: 0 }, bars);
  const spot = [id3Tag([id3TextFrame("TIT2", SPOT.title)]), ...SPOT.bars.map((name) => bars[name].frames)];
  await writeWhole(join(folder, SPOT_FILE), spot);
  return settingsPath;
}
