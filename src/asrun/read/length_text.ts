// Lengths as logs write them.
import { DAY_MS, MINUTE_MS, SECOND_MS } from "../../time/span.ts";
import type { LogSettings } from "../settings.ts";

/** `mmss` also covers `h:mm:ss`. `mm:ss:00` is 3:25 after a spreadsheet has taken it for a time of day. */
export type LengthUnit = NonNullable<LogSettings["length_unit"]>;

const UNIT_MS: Partial<Record<LengthUnit, number>> = {
  seconds: SECOND_MS,
  milliseconds: 1,
  minutes: MINUTE_MS,
};
const SPELLED =
  /^(?:(\d+) ?(?:h|時間) ?)?(?:(\d+) ?(?:min|m(?!s)|分|') ?)?(?:(\d+(?:\.\d+)?) ?(?:secs?|s|秒|"|'')?)?$/i;

function sumParts(parts: readonly number[], lastMs: number): number | undefined {
  // Traffic systems write a minute as :60.
  if (parts.slice(parts.findIndex(Boolean) + 1).some((part) => part >= 60)) return undefined;
  return Math.round(parts.reduce((sum, part) => sum * 60 + part, 0) * lastMs);
}

/** A spreadsheet writes five seconds, as a fraction of a day, as 5.78704E-05. */
function withoutExponent(text: string): string {
  if (!/^\d(?:\.\d+)?E[-+]\d\d$/i.test(text)) return text;
  return +text < 1 ? (+text).toFixed(10) : String(+text);
}

/** Reads `3:25`, `:30`, `00:03:25.5`, `3m25s`, `PT30S`, `30秒` or a bare number. Undefined if it is none of them. */
export function readLength(value: string, unit: LengthUnit): number | undefined {
  // A spreadsheet may show 0:03:25 as a time of day.
  const text = withoutExponent(value.replace(",", ".")).replace(/^12(:\d\d:\d\d) ?AM$/i, "0$1").replace(
    /(?<=:\d\d) ?AM$|^PT(?=\d)/i,
    "",
  ).replace(
    /^(\d*:\d\d:\d\d)[:;]\d\d$/,
    "$1",
  );
  if (/^(?:\d*(?::\d\d?){1,2}|:\d{3})(?:\.\d+)?$/.test(text)) {
    const parts = text.split(":").map(Number);
    if (parts[2] === 0 && (unit === "mm:ss:00" || parts[0] >= 24)) parts.pop();
    return sumParts(parts, unit === "hhmm" && parts.length === 2 ? MINUTE_MS : SECOND_MS);
  }
  if (/^\d+(?:\.\d+)?$/.test(text)) {
    // A spreadsheet's fraction of a day.
    const isWholeMinutes = Math.abs(+text * 1440 - Math.round(+text * 1440)) < 0.001;
    if (/^0\.0\d{5,}$/.test(text) || (/^0\.\d{5,}$/.test(text) && isWholeMinutes)) {
      return Math.round(+text * DAY_MS / (unit === "mm:ss:00" ? MINUTE_MS : SECOND_MS)) * SECOND_MS;
    }
    if (UNIT_MS[unit]) return Math.round(+text * UNIT_MS[unit]);
    const parts = [Math.floor(+text / 10_000), Math.floor(+text / 100) % 100, +text % 100];
    return sumParts(parts, unit === "hhmm" ? MINUTE_MS : SECOND_MS);
  }
  const spelled = text === "" ? null : SPELLED.exec(text);
  return spelled
    ? sumParts([+(spelled[1] ?? 0) * 3600 + +(spelled[2] ?? 0) * 60 + +(spelled[3] ?? 0)], SECOND_MS)
    : undefined;
}
