// Which column holds the lengths, and in what unit.
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from "../../time/span.ts";
import { isOrdered, median, type Profile, shareOf, stepMs } from "./profile.ts";
import type { LogSettings } from "../settings.ts";
import { formatPlace } from "./table.ts";
import { CROSSFADE_MS, isLengthBeside } from "./time_columns.ts";

/** `mmss` also covers `h:mm:ss`. `mm:ss:00` is 3:25 after a spreadsheet has taken it for a time of day. */
export type LengthUnit = NonNullable<LogSettings["length_unit"]> | "mm:ss:00";

/** The lengths of a log. With no unit, they are not to be used, and `doubt` says why. */
export interface LengthChoice {
  readonly profile: Profile;
  readonly unit?: LengthUnit;
  readonly doubt?: string;
}

const UNIT_MS: Partial<Record<LengthUnit, number>> = {
  seconds: SECOND_MS,
  milliseconds: 1,
  minutes: MINUTE_MS,
};
const SPELLED =
  /^(?:(\d+) ?(?:h|時間) ?)?(?:(\d+) ?(?:min|m(?!s)|分|') ?)?(?:(\d+(?:\.\d+)?) ?(?:secs?|s|秒|"|'')?)?$/i;

function sumParts(parts: readonly number[], lastMs: number): number | undefined {
  if (parts.slice(1).some((part) => part >= 60)) return undefined;
  return Math.round(parts.reduce((sum, part) => sum * 60 + part, 0) * lastMs);
}

/** A spreadsheet writes five seconds, as a fraction of a day, as 5.78704E-05. */
function withoutExponent(text: string): string {
  if (!/^\d(?:\.\d+)?E[-+]\d\d$/i.test(text)) return text;
  return +text < 1 ? (+text).toFixed(10) : String(+text);
}

/** Reads `3:25`, `:30`, `00:03:25.5`, `3m25s`, `30秒` or a bare number. Undefined if it is none of them. */
export function readLength(value: string, unit: LengthUnit): number | undefined {
  // A spreadsheet may show 0:03:25 as a time of day.
  const text = withoutExponent(value.replace(",", ".")).replace(/^12(:\d\d:\d\d) ?AM$/i, "0$1").replace(
    /^(\d*:\d\d:\d\d)[:;]\d\d$/,
    "$1",
  );
  if (/^\d*(?::\d\d?){1,2}(?:\.\d+)?$/.test(text)) {
    const parts = text.split(":").map(Number);
    if (parts[2] === 0 && (unit === "mm:ss:00" || parts[0] >= 24)) parts.pop();
    return sumParts(parts, unit === "hhmm" && parts.length === 2 ? MINUTE_MS : SECOND_MS);
  }
  if (/^\d+(?:\.\d+)?$/.test(text)) {
    // A spreadsheet's fraction of a day.
    if (/^0\.0\d{5,}$/.test(text)) return Math.round(+text * DAY_MS / SECOND_MS) * SECOND_MS;
    if (UNIT_MS[unit]) return Math.round(+text * UNIT_MS[unit]);
    const parts = [Math.floor(+text / 10_000), Math.floor(+text / 100) % 100, +text % 100];
    return sumParts(parts, unit === "hhmm" ? MINUTE_MS : SECOND_MS);
  }
  const spelled = text === "" ? null : SPELLED.exec(text);
  return spelled
    ? sumParts([+(spelled[1] ?? 0) * 3600 + +(spelled[2] ?? 0) * 60 + +(spelled[3] ?? 0)], SECOND_MS)
    : undefined;
}

/** For each row that has a next one: how far this reading of its length runs past the next start. */
function overrunsOf(profile: Profile, start: Profile, unit: LengthUnit): number[] {
  return !isOrdered(start) ? [] : profile.values.flatMap((value, at) => {
    const [time, next, lengthMs] = [start.times[at], start.times[at + 1], readLength(value ?? "", unit)];
    const gapMs = time && next ? stepMs(time.ms, next.ms) : 0;
    return lengthMs && gapMs > 0 ? [(lengthMs - gapMs) / Math.min(CROSSFADE_MS, gapMs / 5)] : [];
  });
}

/** The share of rows whose length, read so, reaches just to the next row. */
function followOn(profile: Profile, start: Profile, unit: LengthUnit): number {
  const overruns = overrunsOf(profile, start, unit);
  return overruns.length === 0 ? 0 : shareOf(overruns, (overrun) => Math.abs(overrun) <= 1);
}

function unitInHeading(heading: string): LengthUnit | undefined {
  if (/(?<![a-z])(ms|msec|milli)|ミリ秒/i.test(heading) || /[a-z]Ms$/.test(heading)) return "milliseconds";
  if (/mm:?ss|分秒/i.test(heading)) return "mmss";
  if (/(?<![a-z])(s\b|sec|sek)|秒/i.test(heading)) return "seconds";
  return /(?<![a-z])min|分/i.test(heading) ? "minutes" : undefined;
}

/** The units that the cells allow, the most usual first. */
function possibleUnits(profile: Profile): LengthUnit[] {
  const values = profile.values.filter((value) => value !== undefined);
  if (profile.form !== "bare") return ["mmss", "hhmm"];
  const named = unitInHeading(profile.heading ?? "");
  if (named) return [named];
  const fitsClock = values.every((value) => readLength(value, "mmss") !== undefined);
  if (fitsClock && values.every((value) => /^0\d{5}$/.test(value))) return ["mmss", "milliseconds"];
  if (median(values.map((value) => parseFloat(value))) > 2 * HOUR_MS / SECOND_MS) return ["milliseconds"];
  return fitsClock ? ["seconds", "mmss", "minutes"] : ["seconds", "minutes"];
}

/** Works out the unit of a column of lengths. */
export function chooseUnit(profile: Profile, start: Profile): LengthChoice {
  const hasLostUnit = profile.values.every((value) => value === undefined || /^\d+:\d\d:00$/.test(value)) &&
    median(overrunsOf(profile, start, "mmss")) > 1 && median(overrunsOf(profile, start, "mm:ss:00")) <= 1;
  if (hasLostUnit) return { profile, unit: "mm:ss:00" };
  const units = possibleUnits(profile);
  const [best] = units.toSorted((a, b) => followOn(profile, start, b) - followOn(profile, start, a));
  if (followOn(profile, start, best) >= 0.5) return { profile, unit: best };
  // Among 0030 and 0100, the second is a minute in one system and a hundred seconds in another.
  const unclear = units[0] === "seconds" && units.includes("mmss") &&
    profile.values.find((value) =>
      /^0[1-9]\d\d$/.test(value ?? "") || /^[1-9]00$/.test(value ?? "") && /尺/.test(profile.heading ?? "")
    );
  if (!unclear) return { profile, unit: units[0] };
  const doubt = `The length ${unclear} can be read in two ways, so ends are left unknown. ` +
    'Set length_unit to "seconds" or "mmss" to decide it.';
  return { profile, doubt };
}

/** The column of lengths among those not yet spoken for, if there is one. */
export function findLength(profiles: readonly Profile[], start: Profile): LengthChoice | undefined {
  const readable = profiles.filter(({ values, role }) => {
    const filled = values.filter((value) => value !== undefined);
    // Under a heading, cells that a spreadsheet has spoilt are lengths still, and each gets its warning.
    const isLength = (value: string): boolean =>
      readLength(value, "seconds") !== undefined || (role === "length" && value.startsWith("#"));
    return filled.length > 0 && shareOf(filled, isLength) >= 0.5;
  });
  const [named] = readable.filter(({ role }) => role === "length").sort((a, b) => b.rank - a.rank);
  if (named) return chooseUnit(named, start);
  const unnamed = readable.filter(({ role }) => !role || role === "time");
  const likely = unnamed.filter((profile) => isLengthBeside(profile, start)).map((one) =>
    chooseUnit(one, start)
  );
  if (likely.length === 1) return likely[0];
  // Any other number counts only if it leads from row to row.
  const [proven] = unnamed.map((profile) => chooseUnit(profile, start))
    .filter(({ profile, unit }) => unit && overrunsOf(profile, start, unit).length >= 2)
    .map((choice) => ({ choice, share: followOn(choice.profile, start, choice.unit!) }))
    .filter(({ share }) => share >= 0.6).sort((a, b) => b.share - a.share);
  if (proven || likely.length === 0) return proven?.choice;
  const places = likely.map(({ profile }) => formatPlace(profile.column.place)).join(" or ");
  const doubt =
    `More than one column could be the length, so ends are left unknown. Set length to ${places}.`;
  return { profile: likely[0].profile, doubt };
}
