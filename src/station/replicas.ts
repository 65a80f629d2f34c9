// A station's channels as mirror, heal and peers see them.
import { join } from "node:path";
import { Catalog, type CatalogOptions } from "../archive/catalog.ts";
import { FolderStore } from "../archive/stores/folder_store.ts";
import { isPeer, openStore } from "../archive/stores/open_store.ts";
import type { Healing } from "../replicate/auto_heal.ts";
import { Donor } from "../replicate/donor.ts";
import type { Target } from "../replicate/target.ts";
import { isUrl } from "../schema/fields.ts";
import { SECOND_MS } from "../time/span.ts";
import { refillMs } from "./retention/refill.ts";
import type { Station } from "./station.ts";

/** How the names in a channel's folders, and in those of its donors, are read. */
export function catalogRules({ settings }: Station, id: string): Omit<CatalogOptions, "stores"> {
  const { timezone, pattern, offset } = settings.channels[id];
  return {
    timeZone: timezone ?? settings.timezone,
    pattern,
    offsetMs: offset,
    cacheDir: join(settings.state_dir, "cache", id),
  };
}

const withoutPeers = new WeakMap<Catalog, Catalog>();

/** A channel's catalog less its peers. Two servers that name each other would otherwise ask each other in a circle. */
export function ownCatalog(station: Station, id: string): Catalog {
  const { catalog } = station.channel(id);
  const stores = catalog.stores.filter(({ location }) => !isPeer(location));
  if (stores.length === catalog.stores.length) return catalog;
  return withoutPeers.getOrInsertComputed(
    catalog,
    () => new Catalog({ ...catalogRules(station, id), stores }),
  );
}

/** The channel as something to add audio to. */
export function targetOf(station: Station, id: string): Target {
  const channel = station.channel(id);
  const { folders, ring, keep_free, keep_days, dead_air_db, dead_air_after } = station.settings.channels[id];
  return {
    ...channel,
    catalog: ownCatalog(station, id),
    folders: folders.filter((location) => !isUrl(location)).map((folder) => new FolderStore(folder)),
    nameZone: catalogRules(station, id).timeZone,
    keepDays: keep_days || undefined,
    ringMark: ring ? keep_free : undefined,
    refillMs: () => refillMs(station, id),
    // Sound is preferred even where the alarm is turned off.
    deadAir: { thresholdDb: dead_air_db, afterMs: dead_air_after || 30 * SECOND_MS },
  };
}

/** Other recorders of the channel's signal. */
export function donorsAt(station: Station, id: string, locations: readonly string[]): Donor[] {
  return locations.map((location) =>
    new Donor(openStore(location, station.settings), catalogRules(station, id))
  );
}

/** How the channel is healed: from `locations`, or else as its settings say. */
export function healingOf(station: Station, id: string, locations?: readonly string[]): Healing {
  const { heal_from, heal_days, source, buffer } = station.settings.channels[id];
  return {
    target: targetOf(station, id),
    donors: donorsAt(station, id, locations ?? heal_from),
    days: heal_days,
    lateMs: source?.mirror ? Infinity : buffer,
  };
}
