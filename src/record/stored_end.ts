import { Listing } from "../archive/listing.ts";
import { FolderStore } from "../archive/stores/folder_store.ts";
import { withReader } from "../archive/stores/store.ts";
import { timeOfSample } from "../audio/grid.ts";
import { layoutDurationMs } from "../audio/layout.ts";
import { readLayout } from "../audio/read_layout.ts";
import { SECOND_MS } from "../time/span.ts";
import type { Track } from "./track.ts";
import type { ChannelSpec } from "./spec.ts";

/** A patch or a recording of the same second may be named after the one that ends last. */
const NEWEST_FILES = 3;

/**
 * Tells a new track where our recordings from before `nowMs` end, so that a source's opening burst does not cover
 * them. It never throws, and recording does not wait for it: a folder that cannot be read has nothing to keep.
 */
export async function findStoredEnd(spec: ChannelSpec, track: Track, nowMs: number): Promise<void> {
  if (!spec.source.url && !spec.source.command) return;
  await Promise.allSettled(spec.folders.map(async (folder) => {
    const store = new FolderStore(folder);
    const listing = new Listing(store, { timeZone: spec.tuning.calendar.timeZone, offsetMs: 0 });
    await listing.update();
    const files = listing.files().filter(({ namedMs }) => namedMs <= nowMs).sort((a, b) =>
      b.namedMs - a.namedMs
    );
    await Promise.allSettled(
      files.slice(0, NEWEST_FILES).map(async ({ path }) => {
        const { size } = (await store.stat(path))!;
        const layout = await withReader(
          store,
          path,
          (reader) => readLayout((...part) => reader.read(...part), size),
        );
        if (!layout.mark) {
          return;
        }
        const startMs = timeOfSample(layout.mark.startSample, layout.mark.sampleRate);
        const endMs = startMs + layoutDurationMs(layout);
        // One that ends in the future was made under another clock, so the burst may be audio that it lacks.
        if (endMs <= nowMs + SECOND_MS) track.noteStored(Math.min(nowMs, endMs));
      }),
    );
  }));
}
