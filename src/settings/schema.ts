import * as z from "zod";
import { limitFields } from "../access/limit_settings.ts";
import { accessServerFields } from "../access/settings.ts";
import { compilePattern } from "../archive/names/name_pattern.ts";
import { retentionChannelFields } from "../retention/settings.ts";
import { asrunChannelFields } from "../asrun/settings.ts";
import { checkDelivery } from "../deliver/rules.ts";
import { deliverFields } from "../deliver/settings.ts";
import { monitorChannelFields, monitorFields } from "../monitor/settings.ts";
import { recordChannelFields, recordFields } from "../record/settings.ts";
import { renderFields } from "../render/settings.ts";
import { checkReplication, replicateChannelFields, replicateFields } from "../replicate/settings.ts";
import { checkComparisons, spotChannelFields } from "../spots/settings.ts";
import { DAY_MS, SECOND_MS } from "../time/span.ts";
import { isTimeZone } from "../time/zone.ts";
import { checkChannels } from "./channel_rules.ts";
import { displayChannelFields, displayFields } from "./display.ts";
import { consoleFields } from "./edit_rules.ts";
import { duration, location, parsedBy, path, timeOfDay } from "../schema/fields.ts";

function timeZone() {
  return z.string().refine(isTimeZone, 'must be a time zone such as "Asia/Tokyo"');
}

function channelSchema(baseDir: string) {
  return z.strictObject({
    title: z.string().optional().describe("The name shown to people. Default: the channel's id."),
    folders: z.array(location(baseDir)).min(1)
      .describe(
        "Where its recordings are: folders, and read-only peers or buckets. Recording fills them in order.",
      ),
    pattern: z.string().transform(parsedBy(compilePattern)).optional()
      .describe(
        "A strftime pattern for file names that aircheck does not recognise, such as `%d.%m.%y/%H%M`.",
      ),
    timezone: timeZone().optional()
      .describe(
        "The zone of the times in its file names, such as `UTC`. Default: the station's. A folder that aircheck has written to keeps its zone.",
      ),
    offset: duration(-DAY_MS, DAY_MS).prefault(0)
      .describe('Added to the time of every recording. If the noon pip is heard at 12:00:02, set `"-2s"`.'),
    ...recordChannelFields(baseDir),
    ...retentionChannelFields(baseDir),
    ...monitorChannelFields(baseDir),
    ...replicateChannelFields(baseDir),
    ...spotChannelFields(baseDir),
    ...asrunChannelFields(baseDir),
    ...displayChannelFields(baseDir),
  });
}

/** The schema of the whole settings file. Relative paths in it start from `baseDir`. */
export function settingsSchema(baseDir: string) {
  return z.strictObject({
    timezone: timeZone()
      .default(() => Temporal.Now.timeZoneId()).describe("The station's time zone. Default: the machine's."),
    day_start: timeOfDay()
      .refine((ms) => ms < DAY_MS && ms % SECOND_MS === 0, "must be a whole second before 24:00:00")
      .prefault("00:00:00").describe("When a broadcast day begins."),
    file_length: duration(5 * SECOND_MS, DAY_MS).refine((ms) => ms % SECOND_MS === 0, "must be whole seconds")
      .prefault("1h").describe("The length of a recording, 5s to 24h."),
    state_dir: path(baseDir).prefault("state").describe("The folder for the state database and for caches."),
    log_format: z.enum(["text", "json"]).default("text").describe(
      "`text`, or `json` for one JSON object on each line.",
    ),
    server: z.strictObject({
      host: z.string().min(1).default("127.0.0.1").describe("The address to listen on; `0.0.0.0` for all."),
      port: z.int().min(0).max(65535).default(8080).describe("The port to listen on; 0 takes any free one."),
      ...accessServerFields(baseDir),
    }).prefault({}),
    channels: z.record(z.string(), channelSchema(baseDir)).superRefine(checkChannels).superRefine(
      checkComparisons,
    ).default({}),
    ...recordFields(baseDir),
    ...renderFields(baseDir),
    ...limitFields(),
    ...monitorFields(baseDir),
    ...replicateFields(baseDir),
    ...deliverFields(baseDir),
    ...displayFields(baseDir),
    ...consoleFields(baseDir),
  }).superRefine(checkReplication).superRefine(checkDelivery);
}

/** The settings under the file's own keys, with durations and times of day in milliseconds and paths absolute. */
export type Settings = z.output<ReturnType<typeof settingsSchema>>;

/** One channel's settings. */
export type ChannelSettings = Settings["channels"][string];
