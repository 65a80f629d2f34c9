import { recordingName } from "../../archive/names/recording_name.ts";
import { FolderStore } from "../../archive/stores/folder_store.ts";
import { withReader } from "../../archive/stores/store.ts";
import { within } from "../../async/deadline.ts";
import { timeOfSample } from "../../audio/grid.ts";
import { layoutDurationMs } from "../../audio/layout.ts";
import type { EraSpan } from "../../audio/mark.ts";
import { readLayout } from "../../audio/read_layout.ts";
import { DAY_MS, SECOND_MS } from "../../time/span.ts";
import type { ChannelSpec } from "../spec.ts";

/** What lies further ahead will be found by a later start, if there is one. */
const REACH_MS = 2 * DAY_MS;
/** The last name may be that of a short file which a longer one outlasts. */
const FILES_READ = 3;
/** Recording must not wait long for a slow folder. */
const PATIENCE_MS = SECOND_MS;

async function lastSpansIn(folder: string, limit: string): Promise<EraSpan[]> {
  const store = new FolderStore(folder);
  const names = (await store.list("")).map(({ name }) => name).filter((name) =>
    /^\d{14}/.test(name) && name < limit
  );
  const reads = await Promise.allSettled(
    names.sort().slice(-FILES_READ).map(async (name) => {
      const size = (await store.stat(name))?.size ?? 0;
      return await withReader(store, name, (reader) => readLayout(reader.read.bind(reader), size));
    }),
  );
  // A crash may leave a file with no audio, which claims no time.
  return reads.flatMap((read) => {
    const mark = read.status === "fulfilled" && read.value.mark;
    if (!mark) return [];
    const fromMs = timeOfSample(mark.startSample, mark.sampleRate);
    return [{ number: mark.era?.number ?? 0, fromMs, toMs: fromMs + layoutDurationMs(read.value) }];
  });
}

/** The time still to come for which the folders have audio already, since the clock went back while nothing ran. */
export async function findRecordedAhead(
  { folders, tuning }: ChannelSpec,
  nowMs: number,
): Promise<EraSpan | undefined> {
  const limit = recordingName(nowMs + REACH_MS, tuning.calendar, "mp3");
  // The writer reports a folder that cannot be read.
  const found = await Promise.all(
    folders.map((folder) => within(PATIENCE_MS, lastSpansIn(folder, limit).catch(() => []))),
  );
  const ahead = found.flatMap((spans) => spans ?? []).filter(({ toMs }) => toMs > nowMs + SECOND_MS);
  if (ahead.length === 0) return undefined;
  const highest = (key: "number" | "toMs"): number => Math.max(...ahead.map((span) => span[key]));
  return { number: highest("number"), fromMs: nowMs, toMs: highest("toMs") };
}
