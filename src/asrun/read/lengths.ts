// Which column holds the lengths, and in what unit.
import { HOUR_MS, MINUTE_MS, SECOND_MS } from "../../time/span.ts";
import { isOrdered, median, type Profile, shareOf, stepMs } from "./profile.ts";
import { type LengthUnit, readLength } from "./length_text.ts";
import { formatPlace } from "./table.ts";
import { CROSSFADE_MS, isLengthBeside } from "./time_columns.ts";

/** The lengths of a log. With no unit, they are not to be used, and `doubt` says why. */
export interface LengthChoice {
  readonly profile: Profile;
  readonly unit?: LengthUnit;
  readonly doubt?: string;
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

/** A spreadsheet takes 3:25 for a time of day and saves 3:25:00. Undefined if that cannot have happened. */
function chooseLostUnit(profile: Profile, start: Profile): LengthChoice | undefined {
  const values = profile.values.filter((value) => value !== undefined).filter((value) => /\d/.test(value));
  const isWholeMinutes = (value: string): boolean =>
    /^\d+:\d\d:00(?: ?AM)?$|^0[.,]\d{6,}$/i.test(value) && readLength(value, "mmss")! % MINUTE_MS === 0;
  const lengths = values.filter((value) => readLength(value, "mmss") !== undefined);
  if (
    !values.some(isWholeMinutes) ||
    !lengths.every((value) => isWholeMinutes(value) || /^\d+:\d\d:00$|^:/.test(value))
  ) return undefined;
  const overrunShare = (unit: LengthUnit): number => {
    const overruns = overrunsOf(profile, start, unit);
    // A programme that starts a little late overruns by seconds, and a song read as hours by far more.
    return overruns.filter((overrun) => overrun > 20).length / Math.max(1, overruns.length);
  };
  if (overrunShare("mmss") > 0.15 && overrunShare("mm:ss:00") < overrunShare("mmss") / 2) {
    return { profile, unit: "mm:ss:00" };
  }
  const typicalMs = median(lengths.map((value) => readLength(value, "mmss")!));
  const isRound = start.timesMs.every((ms) => ms % MINUTE_MS === 0);
  if (typicalMs < 10 * MINUTE_MS || isRound || followOn(profile, start, "mmss") >= 0.5) return undefined;
  const doubt =
    `The length ${values[0]} may be minutes and seconds that a spreadsheet took for hours and minutes, ` +
    'so ends are left unknown. Set length_unit to "mm:ss:00" if it is, or else to "mmss".';
  return { profile, doubt };
}

/** Works out the unit of a column of lengths. */
export function chooseUnit(profile: Profile, start: Profile): LengthChoice {
  const lost = chooseLostUnit(profile, start);
  if (lost) return lost;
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
  // A planned and an actual length may be the same, and then either will do.
  const isAlike = likely.every(({ profile }) =>
    profile.values.every((value, at) => value === likely[0].profile.values[at])
  );
  if (likely.length > 0 && isAlike) return likely.at(-1);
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
