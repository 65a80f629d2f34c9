import type { DeliveryContext } from "../deliver/context.ts";
import { migrateDelivery } from "../deliver/tables.ts";
import { defaultProcessing } from "../render/options.ts";
import type { Database } from "../state/database.ts";
import { ageGuardOf } from "../retention/stored_guard.ts";
import type { Station } from "./station.ts";

const migrated = new WeakSet<Database>();

/** What delivery needs of a station, as its settings stand now. */
export function deliveryContext(station: Station): DeliveryContext {
  const { settings, calendar, clock, database } = station;
  const { merge, dist, disc, ptburn, display } = settings;
  if (!migrated.has(database)) migrateDelivery(database);
  migrated.add(database);
  return {
    calendar,
    clock,
    database,
    merge,
    dist,
    disc,
    ptburn,
    ageGuard: ageGuardOf(station),
    stateDir: settings.state_dir,
    stationTitle: display.title,
    weekStart: display.week_start === "monday" ? 1 : 0,
    processing: {
      disc: defaultProcessing(settings, "disc"),
      programme: defaultProcessing(settings, "programme"),
    },
    hasChannel: (id) => station.channels.has(id),
    channel: (id) => station.channel(id),
  };
}
