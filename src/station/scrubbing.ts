import { once } from "node:events";
import { inBackground, together } from "../async/loop.ts";
import { abandon } from "../replicate/donor.ts";
import { type Pace, paceOf } from "../replicate/scrub/pace.ts";
import { keepScrubbing, type Scrubbing } from "../replicate/scrub/scrub.ts";
import { DAY_MS } from "../time/span.ts";
import type { AlarmService } from "./alarms.ts";
import { usualDestination } from "./backups.ts";
import { followSetting } from "./follow_setting.ts";
import { donorsAt, targetOf } from "./replicas.ts";
import type { Station } from "./station.ts";

/** How a channel is scrubbed, and what it is repaired from. */
export function scrubbingOf(station: Station, id: string, pace: Pace): Scrubbing {
  const { heal_from, source } = station.settings.channels[id];
  const backup = usualDestination(station, id);
  return {
    target: targetOf(station, id),
    donors: donorsAt(station, id, [...new Set([...source?.mirror ?? [], ...heal_from])]),
    backups: donorsAt(station, id, backup ? [backup] : []),
    everyMs: station.settings.scrub.every_days * DAY_MS,
    pace,
  };
}

function scrubChannels(station: Station, alarms: AlarmService): AsyncDisposable {
  const { channels, scrub } = station.settings;
  const ids = Object.keys(channels).filter((id) => channels[id].source && scrub.every_days > 0);
  const pace = paceOf(station.clock, scrub.mb_per_second * 1e6);
  alarms.clearOthers("checksum-failed", ids);
  return together(ids.map((id) =>
    inBackground(`scrub ${id}`, async (signal) => {
      const how = scrubbingOf(station, id, pace);
      const work = keepScrubbing(how, alarms, signal);
      await once(signal, "abort");
      await abandon([...how.donors, ...how.backups], work);
    })
  ));
}

/** Scrubs each channel that has a source. After a reload it goes on where it was. */
export function startScrubbing(station: Station, alarms: AlarmService): AsyncDisposable {
  return followSetting(station, (settings) => settings, () => scrubChannels(station, alarms));
}
