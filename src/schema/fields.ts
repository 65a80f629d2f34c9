// The building blocks of the settings schema. Each feature builds its own part from them.
import { homedir } from "node:os";
import { resolve } from "node:path";
import * as z from "zod";
import { AircheckError } from "../base/errors.ts";
import { formatDuration } from "../time/format.ts";
import { parseDate, parseDuration, parseTimeOfDay } from "../time/parse.ts";

/** A transform that reports an `AircheckError` from `parse` as the setting's fault. */
export function parsedBy<In, Out>(parse: (value: In) => Out): (value: In, context: z.RefinementCtx) => Out {
  return (value, context) => {
    try {
      return parse(value);
    } catch (error) {
      if (!(error instanceof AircheckError)) throw error;
      context.addIssue({ code: "custom", message: error.message });
      return z.NEVER;
    }
  };
}

/** A duration such as `"1h30m"` or `90` (seconds), as milliseconds. Give it a default with `.prefault("1h")`. */
export function duration(minMs: number = 0, maxMs: number = Infinity): z.ZodType<number, string | number> {
  const error = 'must be a duration such as "90s" or "1h30m"';
  return z.union([z.string(), z.number()], { error }).transform(parsedBy((value: string | number) => {
    const text = String(value).trim();
    const ms = (text.startsWith("-") ? -1 : 1) * parseDuration(text.replace(/^[-+]/, ""));
    if (ms >= minMs && ms <= maxMs) return ms;
    const most = maxMs === Infinity ? "or more" : `to ${formatDuration(maxMs)}`;
    throw new AircheckError("invalid", `must be ${formatDuration(minMs)} ${most}, not ${text}`);
  }));
}

/** A time of day such as `"05:00:00"` or `"28:50"`, as milliseconds from midnight. */
export function timeOfDay(): z.ZodType<number, string> {
  return z.string({ error: 'must be a time of day in quotes, such as "05:00:00"' })
    .transform(parsedBy(parseTimeOfDay));
}

/** A date, as `YYYY-MM-DD`. */
export function date(): z.ZodType<string, string> {
  return z.string({ error: 'must be a date such as "2015-01-08"' }).transform(parsedBy(parseDate));
}

/** Whether a location is a URL (a peer or a bucket) and not a folder. */
export function isUrl(location: string): boolean {
  return /^[a-z][a-z0-9+.-]+:\/\//i.test(location);
}

function resolvePath(baseDir: string, text: string): string {
  if (/\p{Cc}/u.test(text)) {
    // TOML reads "D:\rec" as "D:", a carriage return and "ec".
    throw new AircheckError(
      "invalid",
      String.raw`holds a control character: write a Windows path as 'D:\rec'`,
    );
  }
  return resolve(baseDir, text.replace(/^~(?=$|[/\\])/, () => homedir()));
}

/** A path, made absolute from the folder of the settings file. */
export function path(baseDir: string): z.ZodType<string, string> {
  return z.string().min(1).transform(parsedBy((text: string) => resolvePath(baseDir, text)));
}

/** A folder as for `path`, another aircheck's channel URL, or `s3://bucket/prefix`. */
export function location(baseDir: string): z.ZodType<string, string> {
  return z.string().min(1).transform(parsedBy((text: string) => {
    if (!isUrl(text)) return resolvePath(baseDir, text);
    if (/^(https?|s3):/i.test(text) && URL.canParse(text)) return text;
    throw new AircheckError(
      "invalid",
      "must be a folder, a channel URL such as http://rec-a:8080/ch1, or s3://bucket",
    );
  }));
}
