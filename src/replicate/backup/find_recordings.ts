import { countBefore } from "../../archive/catalog.ts";
import { readChecksums } from "../../archive/checksums/lists.ts";
import { portableNames } from "../../archive/names/portable_name.ts";
import type { RecordingFile } from "../../archive/recording.ts";
import { AircheckError } from "../../base/errors.ts";
import { DAY_MS, MINUTE_MS, type Span } from "../../time/span.ts";
import { findLiveEdge } from "../../timeline/live_edge.ts";
import { findStretches, JOIN_MS } from "../../timeline/stretches.ts";
import { presentMs } from "../target.ts";
import { checkDestination } from "./destination.ts";
import type { BackupItem, BackupRequest } from "./request.ts";

/** A file of a backup, before the destination has been looked at. */
export type Found = Omit<BackupItem, "state">;

async function chooseFiles(request: BackupRequest, span: Span): Promise<RecordingFile[]> {
  const { catalog } = request.channel;
  const files = (await catalog.files()).filter(({ store }) => store.location !== request.dest.location);
  // A recording of the day before belongs to the days if it runs on into them.
  const leadingIn = await findStretches(catalog, {
    fromMs: span.fromMs + JOIN_MS,
    toMs: span.fromMs + DAY_MS,
  });
  const firstMs = leadingIn.reduce((ms, { recording }) => Math.min(ms, recording.namedMs), span.fromMs);
  const [start, end] = [countBefore(files, firstMs), countBefore(files, span.toMs)];
  const more = request.neighbours && end > start ? 1 : 0;
  return files.slice(Math.max(0, start - more), end + more);
}

async function isFinished({ store, path }: RecordingFile): Promise<boolean> {
  return (await readChecksums(store)).files.has(path);
}

/** Refuses to go on without a store that may hold some of the days. One that is not there at all holds none. */
async function checkSources({ channel, dest }: BackupRequest, warnings: string[]): Promise<void> {
  channel.catalog.invalidate();
  for (const { store, reason } of await channel.catalog.unreachable()) {
    if (store.location === dest.location) continue;
    const message = `Cannot read ${store.location}: ${reason}`;
    if (store.folder && !await store.stat("")) warnings.push(message);
    else throw new AircheckError("failed", message);
  }
}

/** The finished recordings of a backup's days, under the names that they will have in it. */
export async function findRecordings(
  request: BackupRequest,
  span: Span,
  warnings: string[],
): Promise<Found[]> {
  const { channel, dest } = request;
  const { catalog } = channel;
  await checkSources(request, warnings);
  const timeZone = await checkDestination(dest, channel);
  const audioEndMs = (await findLiveEdge(channel))?.audioEndMs ?? -Infinity;
  const growingEndMs = presentMs(channel) - audioEndMs < MINUTE_MS ? audioEndMs : Infinity;
  const found = new Map<string, Found>();
  for (const file of await chooseFiles(request, span)) {
    const { store, path, namedMs } = file;
    const seen = await catalog.inspect(file);
    const size = "layout" in seen ? seen.size : (await store.stat(path))?.size;
    const audio = "layout" in seen ? { fromMs: seen.startMs, toMs: seen.endMs } : undefined;
    if (size === undefined) warnings.push(`${path} is left out: it is gone`);
    else if (audio && audio.toMs >= growingEndMs && audio.fromMs < growingEndMs && !await isFinished(file)) {
      warnings.push(`${path} is left out: it is still being recorded`);
    } else {
      // The same recording may lie in a folder and in the bucket that it was shipped to.
      const name = portableNames(path, namedMs - catalog.offsetMs, timeZone)
        .find((name) =>
          !found.has(name) || (found.get(name)!.size === size && found.get(name)!.store !== store)
        )!;
      if (!found.has(name)) found.set(name, { kind: "recording", store, path, name, size, span: audio });
    }
  }
  return [...found.values()];
}
