// The settings that the console may change. Nothing here names a command, a path or another machine.
import * as z from "zod";
import { AircheckError } from "../base/errors.ts";
import { isTable, type SettingsTable } from "./edit_toml.ts";
import { settingsSchema } from "./schema.ts";

/** One setting that the console may change. */
export interface EverydaySetting {
  /** Such as `channels.ch1.bitrate`. */
  readonly key: string;
  /** As the file has it; null where it leaves the default. */
  readonly value: unknown;
  readonly default: unknown;
  /** A duration or a size is a `string`; a `list` holds numbers. */
  readonly type: "string" | "number" | "boolean" | "list";
  /** The only values that it can have, if they are few. */
  readonly choices: readonly unknown[] | null;
}

type JsonSchema = z.core.JSONSchema.JSONSchema;

const STATION_KEYS = [
  ...["title", "week_start", "fast_speed", "meter_red_line", "wall_columns"].map((key) => `display.${key}`),
  "file_length",
  "alarms.disk_low",
  "server.access",
  "server.export",
];
const CARD_KEYS = ["source.device", "source.inputs"];
const RECORDER_KEYS = [
  "take",
  "gain_db",
  "format",
  "bitrate",
  "sample_rate",
  "mode",
  "dead_air_db",
  "dead_air_after",
];
const RETENTION_KEYS = ["keep_days", "keep_files", "keep_free", "keep_min_days"];
const TYPES: Record<string, EverydaySetting["type"]> = {
  integer: "number",
  number: "number",
  boolean: "boolean",
  array: "list",
};

function valueAt(table: SettingsTable, key: string): unknown {
  return key.split(".").reduce<unknown>((value, part) => isTable(value) ? value[part] : undefined, table) ??
    null;
}

/** A channel is never given a source here, since that would let retention delete from a read-only archive. */
function channelKeys({ source }: SettingsTable): string[] {
  const written = isTable(source)
    ? [...source.device ? CARD_KEYS : [], ...source.mirror ? [] : RECORDER_KEYS]
    : [];
  return ["title", "offset", ...written, "stall_after", ...source ? RETENTION_KEYS : []];
}

function everydayKeys(table: SettingsTable): string[] {
  const channels = Object.entries((table.channels ?? {}) as Record<string, SettingsTable>);
  return [
    ...STATION_KEYS,
    ...channels.flatMap(([id, channel]) => channelKeys(channel).map((key) => `channels.${id}.${key}`)),
  ];
}

/** The everyday settings of a valid settings file. */
export function listEveryday(table: SettingsTable): EverydaySetting[] {
  const root: JsonSchema = z.toJSONSchema(settingsSchema("."), { io: "input", unrepresentable: "any" });
  return everydayKeys(table).map((key) => {
    const schema = key.split(".").reduce(
      (outer, part) => (outer.properties?.[part] ?? outer.additionalProperties) as JsonSchema,
      root,
    );
    const type = TYPES[String(schema.type)] ?? "string";
    const choices = schema.enum ?? (type === "boolean" ? [true, false] : null);
    return { key, value: valueAt(table, key), default: schema.default ?? null, type, choices };
  });
}

/** Sets values in `table` by their keys; null brings back the default. Returns each real change in words. */
export function changeEveryday(table: SettingsTable, values: Readonly<Record<string, unknown>>): string[] {
  const allowed = everydayKeys(table);
  const show = (value: unknown): string => value === null ? "default" : JSON.stringify(value);
  return Object.entries(values).flatMap(([key, value]) => {
    if (!allowed.includes(key)) {
      throw new AircheckError(
        "forbidden",
        `${key} is not an everyday setting: it can be set only in the file`,
      );
    }
    const old = show(valueAt(table, key));
    if (old === show(value)) return [];
    const parts = key.split(".");
    const name = parts.pop()!;
    parts.reduce((outer, part) => (outer[part] ??= {}) as SettingsTable, table)[name] = value;
    return [`${key}: ${old} → ${show(value)}`];
  });
}
