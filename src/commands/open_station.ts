import { resolve } from "node:path";
import { AircheckError } from "../base/errors.ts";
import { parseSettings, readSettingsText } from "../settings/load.ts";
import { Station } from "../station/station.ts";
import { fixStart, fixTime } from "../time/relative.ts";
import type { Channel } from "../timeline/channel.ts";

/** The options that every command takes. */
export interface CommonOptions {
  readonly config: string;
}

/** The station that `--config` describes. A `--from` or `--to` such as `yesterday` is fixed in `options`. */
export async function openStation(options: CommonOptions & { from?: string; to?: string }): Promise<Station> {
  const path = resolve(options.config);
  const text = await readSettingsText(path);
  const station = new Station(parseSettings(text, path), path);
  station.settingsText = text;
  const nowMs = station.clock.nowMs();
  options.from &&= fixStart(options.from, station.calendar, nowMs);
  options.to &&= fixTime(options.to, station.calendar, nowMs);
  return station;
}

/** The channel named on the command line, where an unknown one is wrong usage. */
export function channelArgument(station: Station, id: string): Channel {
  try {
    return station.channel(id);
  } catch (cause) {
    throw cause instanceof AircheckError ? new AircheckError("invalid", cause.message, { cause }) : cause;
  }
}
