import { repeat, together } from "../async/loop.ts";
import { messageOf } from "../base/errors.ts";
import { log } from "../base/log.ts";
import { say } from "../base/words/phrase.ts";
import { Comparison, type Side, STEP_MS } from "../spots/compare/comparison.ts";
import { migrateDifferences, storeDifference } from "../spots/compare/differences.ts";
import { SpotLibrary } from "../spots/library.ts";
import { Searches } from "../spots/searches.ts";
import { PrintUpkeep, UPKEEP_EVERY_MS } from "../spots/upkeep.ts";
import { DAY_MS, MINUTE_MS } from "../time/span.ts";
import type { AlarmService } from "./alarms.ts";
import { followSettings } from "./follow_setting.ts";
import type { Station } from "./station.ts";

/** Finds spots, keeps the prints that this takes, and compares channels. */
export interface SpotService extends AsyncDisposable {
  readonly library: SpotLibrary;
  readonly searches: Searches;
  /** By the id of each channel that has `compare_with`. */
  readonly comparisons: ReadonlyMap<string, Comparison>;
}

function keepPrints(station: Station): AsyncDisposable {
  const upkeep = new PrintUpkeep();
  const pace = { clock: station.clock, everyMs: UPKEEP_EVERY_MS, deadlineMs: DAY_MS };
  const loop = repeat({ what: "keep the prints", ...pace }, async (signal) => {
    let hasMore = false;
    for (const channel of station.channels.values()) {
      try {
        await upkeep.sweep(channel);
        const isWanted = station.settings.channels[channel.id]?.prints_ahead;
        if (isWanted && await upkeep.makeAhead(channel, signal)) hasMore = true;
      } catch (error) {
        signal.throwIfAborted();
        log.warn(`Cannot keep the prints of ${channel.id}: ${messageOf(error)}`);
      }
    }
    return hasMore ? 0 : undefined;
  });
  station.onReload(loop.wake);
  return loop;
}

/** A reload replaces a channel's objects, so each is looked up when it is used. */
function sideOf(station: Station, id: string): Side {
  return {
    get channel() {
      return station.channel(id);
    },
    get thresholdDb() {
      return station.settings.channels[id].dead_air_db;
    },
  };
}

function compareChannels(
  station: Station,
  alarms: AlarmService,
  comparisons: Map<string, Comparison>,
): AsyncDisposable {
  const pairs = (): [string, string][] =>
    Object.entries(station.settings.channels).flatMap(([id, { compare_with }]) =>
      compare_with ? [[id, compare_with]] : []
    );
  const clearOrphans = (): void => alarms.clearOthers("wrong-audio", pairs().map(([id]) => id));
  clearOrphans();
  const running = followSettings(station, pairs, (reference, id) => {
    const comparison = new Comparison(sideOf(station, id), sideOf(station, reference));
    comparisons.set(id, comparison);
    let stored = comparison.difference;
    const pace = { clock: station.clock, everyMs: STEP_MS, deadlineMs: 5 * MINUTE_MS };
    const loop = repeat({ what: `compare ${id} with ${reference}`, ...pace }, async (signal) => {
      const hasMore = await comparison.advance();
      signal.throwIfAborted();
      const { state, difference } = comparison;
      if (state === "same") alarms.clear("wrong-audio", id);
      if (state === "different") {
        const advice = "Listen to both, and check the link to the transmitter and any backup player";
        alarms.raise(
          "wrong-audio",
          id,
          `${id} does not carry the audio of ${reference}. ${advice}`,
          say("wrong-audio", { reference }),
        );
      }
      if (difference && difference !== stored) {
        storeDifference(station.database, id, { ...difference, reference });
      }
      stored = difference;
      return hasMore ? 0 : undefined;
    });
    return { [Symbol.asyncDispose]: () => (comparisons.delete(id), loop[Symbol.asyncDispose]()) };
  });
  station.onReload(clearOrphans);
  return running;
}

/** Starts the background work. With no `prints_ahead` and no `compare_with`, it only sweeps the caches. */
export function startSpots(station: Station, alarms: AlarmService): SpotService {
  migrateDifferences(station.database);
  const [library, searches] = [new SpotLibrary(station.database), new Searches()];
  const comparisons = new Map<string, Comparison>();
  const running = together([searches, keepPrints(station), compareChannels(station, alarms, comparisons)]);
  return { ...running, library, searches, comparisons };
}
