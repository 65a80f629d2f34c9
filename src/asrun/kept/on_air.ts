// What a playout system posts of what is on air.
import * as z from "zod";
import { AircheckError } from "../../base/errors.ts";
import { validate } from "../../schema/validate.ts";
import type { Calendar } from "../../time/broadcast_day.ts";
import { parseTime } from "../../time/parse.ts";
import { DAY_MS, MINUTE_MS } from "../../time/span.ts";
import { readLength } from "../read/length_text.ts";
import type { Airing } from "./format.ts";
import { MAX_TEXT_LENGTH } from "./kept_log.ts";

/** A system fills a field that it has no value for with nothing. */
const field = z.union([z.string().trim().max(MAX_TEXT_LENGTH), z.number().transform(String)]).nullish()
  .transform((value) => value || undefined);
const schema = z.strictObject({
  text: field,
  artist: field,
  title: field,
  from: field,
  length: field,
  end: z.union([z.boolean(), z.string()]).optional(),
});

/** How far the playout system's clock may run ahead of ours. */
const MAX_AHEAD_MS = 5 * MINUTE_MS;

/** Reads the fields of a post. An empty `text` says that the entry on air ends at `fromMs`. */
export function parseOnAir(fields: unknown, nowMs: number, calendar: Calendar): Airing {
  const { text, artist, title, from, length, end } = validate(schema, fields, "The request");
  const words = [text, artist, title].filter(Boolean).join(" - ");
  const isEnd = end !== undefined && !["false", "0"].includes(String(end));
  if (isEnd === (words !== "")) {
    throw new AircheckError(
      "invalid",
      "Give either what is on air, as text or as artist and title, or end=true",
    );
  }
  const fromMs = from === undefined
    ? nowMs
    : /^1\d{9}(\.\d+)?$/.test(from)
    ? +from * 1000
    : parseTime(from, calendar);
  if (fromMs > nowMs + MAX_AHEAD_MS || fromMs < nowMs - DAY_MS) {
    throw new AircheckError(
      "invalid",
      `from must be within the last 24 hours, and ${from} is not. Check its time zone.`,
    );
  }
  const lengthMs = length === undefined ? 0 : readLength(length, "seconds");
  if (lengthMs === undefined || lengthMs > DAY_MS / 4) {
    throw new AircheckError(
      "invalid",
      `length must be seconds, such as 205, or a time such as 3:25, up to 6 hours, not ${length}`,
    );
  }
  return { fromMs, toMs: lengthMs > 0 ? fromMs + lengthMs : undefined, text: words };
}
