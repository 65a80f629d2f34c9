// Which columns hold the start and the end.
import { AircheckError } from "../../base/errors.ts";
import { HOUR_MS, MINUTE_MS, SECOND_MS } from "../../time/span.ts";
import { type LengthUnit, readLength } from "./length_text.ts";
import { isOrdered, median, type Profile, shareOf, stepMs } from "./profile.ts";
import { formatPlace } from "./table.ts";

/** The start column, and those that had a claim to be it. */
export interface StartChoice {
  readonly start: Profile;
  /** The scheduled time, where the rows and no heading showed which it is. */
  readonly planned?: Profile;
  readonly doubt?: string;
}

/** How far one item may run into the next and still follow on from it. */
export const CROSSFADE_MS = 15 * SECOND_MS;

/** Bare digits under no heading are times only if they behave so: cart numbers are digits too. */
function behavesAsTime(profile: Profile): boolean {
  const { values, timesMs, validShare } = profile;
  const isLong = values.some((value) =>
    /^(\d{5,6}([.,]\d+)?|\d\d?\.\d\d\.\d\d|0[.,]\d{4,})$/.test(value ?? "")
  );
  const gapMs = median(timesMs.slice(1).map((ms, at) => Math.abs(ms - timesMs[at])).filter((gap) => gap > 0));
  const isCounter = gapMs <= 2 * SECOND_MS;
  return isLong && validShare >= 0.5 && !isCounter && isOrdered(profile);
}

/** Whether a column can be a time of day at all. */
export function holdsTimes(profile: Profile): boolean {
  const { form, role, validShare, values } = profile;
  if (form === "dated" && !role) return values.some((value) => /\D/.test(value ?? "")) || isOrdered(profile);
  if (form !== "bare") return form !== undefined;
  // Under "Played", ones and zeros are answers.
  if (values.every((value) => /^(?:0|-?1)?$/.test(value ?? ""))) return false;
  return role === "time" || role === "end"
    ? validShare >= 0.5 || values.length < 3
    : !role && behavesAsTime(profile);
}

function pairsOf(a: Profile, b: Profile): { at: number; startMs: number; lengthMs: number }[] {
  return a.times.flatMap((time, at) =>
    time && b.times[at] ? [{ at, startMs: time.ms, lengthMs: stepMs(time.ms, b.times[at].ms) }] : []
  );
}

function holdsLengths(profile: Profile, start: Profile): boolean {
  if (profile.role) return profile.role === "length";
  const values = profile.values.filter((value) => value !== undefined);
  // Bare numbers count if they are the seconds in which spots are sold.
  const isSold = values.length > 0 &&
    shareOf(values, (value) => /^(?::\d+|0*(?:10|15|20|30|45|60|90|120))$/.test(value)) >= 0.8;
  return isSold || (holdsTimes(profile) && isLengthBeside(profile, start));
}

/** Whether a column's numbers, as seconds or milliseconds, often lead from one of the `times` to the next. */
function leadsOn({ values, role }: Profile, { times }: Profile): boolean {
  const hits = values.filter((value = "", at) => {
    const gapMs = times[at] && times[at + 1] ? stepMs(times[at].ms, times[at + 1]!.ms) : 0;
    return gapMs >= 10 * SECOND_MS &&
      [SECOND_MS, 1].some((unitMs) => Math.abs(+value * unitMs - gapMs) <= SECOND_MS);
  });
  return !role && hits.length >= Math.max(2, values.length / 5);
}

/** Whether the rows have lengths, and none of them leads from `start` to `end`. */
function lengthsContradict(start: Profile, end: Profile, all: readonly Profile[]): boolean {
  const pairs = pairsOf(start, end);
  const lengths = all.filter((one) =>
    one !== start && one !== end && (holdsLengths(one, start) || leadsOn(one, end))
  );
  const agrees = ({ values }: Profile, unit: LengthUnit): boolean =>
    shareOf(pairs, ({ at, lengthMs }) => {
      const statedMs = readLength(values[at] ?? "", unit) ?? lengthMs;
      return Math.abs(statedMs - lengthMs) <= Math.max(2 * SECOND_MS, statedMs / 10);
    }) > 0.5;
  const units = ["mmss", "seconds", "milliseconds", "hhmm", "mm:ss:00"] as const;
  return lengths.length > 0 && !lengths.some((one) => units.some((unit) => agrees(one, unit)));
}

/** The share of times that a person would have chosen, or that a break's spots have in common. */
function roundShare({ timesMs }: Profile): number {
  const round = timesMs.filter((ms, at) => ms % (15 * SECOND_MS) === 0 || ms === timesMs[at - 1]);
  return round.length / timesMs.length;
}

/** Whether `planned` reads as the schedule of `aired`: near it and in round figures, as an airing is not. */
function isScheduleOf(planned: Profile, aired: Profile): boolean {
  const apartMs = median(pairsOf(planned, aired).map(({ lengthMs }) => Math.abs(lengthMs)));
  return apartMs < HOUR_MS / 2 && roundShare(planned) >= 0.7 &&
    roundShare(aired) <= roundShare(planned) - 0.4;
}

/** What to say of an end with no heading, which the rows do not prove to be one. */
export function doubtOfEnd(start: Profile, end: Profile): string | undefined {
  const meetsNext = end.times.some((time, at) => time && time.ms === start.times[at + 1]?.ms);
  if (end.role || meetsNext || !isScheduleOf(start, end)) return undefined;
  return `${nameOf(end)} is taken to be the end, but may be the aired time beside a scheduled one. ` +
    `Set start to ${nameOf(start)} or ${nameOf(end)} to decide it.`;
}

/** Whether `end` behaves as the ends of `start`, and not as the aired times beside the scheduled ones. */
function endsItems(start: Profile, end: Profile, isToTheRight: boolean, all: readonly Profile[]): boolean {
  const isAlike = start.form === end.form || (start.form === "dated" && end.form !== "minutes");
  const pairs = pairsOf(start, end);
  if (!isAlike || pairs.length === 0 || shareOf(pairs, ({ lengthMs }) => lengthMs >= 0) < 0.9) return false;
  const typicalMs = median(pairs.map(({ lengthMs }) => lengthMs));
  const overruns = !isOrdered(start) ? [] : pairs.flatMap(({ at, startMs, lengthMs }) => {
    const next = start.times.slice(at + 1).find((time) => time && time.ms !== startMs);
    const gapMs = next ? stepMs(startMs, next.ms) : -1;
    return gapMs > 0 ? [lengthMs - gapMs] : [];
  });
  if (shareOf(overruns, (ms) => ms <= CROSSFADE_MS) < 0.6) return false;
  const followsOn = overruns.length > 0 && shareOf(overruns, (ms) => Math.abs(ms) <= 2 * SECOND_MS) >= 0.3;
  // An item may be cut short, but then the next one starts as it ends.
  const isChained = overruns.length > 1 && shareOf(overruns, (ms) => Math.abs(ms) <= 2 * SECOND_MS) >= 0.7;
  if (!isChained && lengthsContradict(start, end, all)) return false;
  if (followsOn) return typicalMs > 0;
  // A schedule is in round figures and the airing is not, while a spot's length is round wherever it starts.
  const isRound = (ms: number): boolean => ms % (5 * SECOND_MS) === 0;
  const looksLate = pairs.every(({ startMs }) => startMs % (30 * SECOND_MS) === 0) &&
    typicalMs < 2 * MINUTE_MS &&
    shareOf(pairs, ({ lengthMs }) => isRound(lengthMs)) < 0.5;
  const limitMs = overruns.length > 0 ? 12 * HOUR_MS : isToTheRight ? 3 * HOUR_MS : 0;
  return !looksLate && typicalMs >= 5 * SECOND_MS && typicalMs <= limitMs;
}

/** Whether a column reads as lengths when `other` is the time of day. */
export function isLengthBeside(profile: Profile, other: Profile): boolean {
  const { form, timesMs } = profile;
  if (profile === other || form === "dated" || form === "bare") return false;
  if (profile.values.some((value) => /^:\d+$/.test(value ?? ""))) return true;
  const [mostMs, otherMostMs] = [Math.max(...timesMs), Math.max(...other.timesMs)];
  const apartMs = median(pairsOf(profile, other).map(({ lengthMs }) => Math.abs(lengthMs)));
  if (form === "minutes" && other.form !== "minutes") {
    const isStartItself = other.form === "bare"
      ? isOrdered(profile) && mostMs >= 10 * HOUR_MS
      : apartMs < HOUR_MS / 2;
    return !(isStartItself && mostMs >= HOUR_MS) &&
      (otherMostMs >= HOUR_MS || !isOrdered(profile) || isOrdered(other));
  }
  if (!isOrdered(profile) && isOrdered(other)) return form === "minutes" || median(timesMs) < 2 * HOUR_MS;
  const limitMs = other.form === "bare" ? 10 * MINUTE_MS : 2 * HOUR_MS;
  return median(timesMs) < limitMs && mostMs < otherMostMs && (apartMs > HOUR_MS || other.form === "dated");
}

function nameOf({ column, heading }: Profile): string {
  return formatPlace(column.place) + (heading ? ` (${heading})` : "");
}

/** Keeps those that pass, unless none does. */
function prefer<T>(items: readonly T[], passes: (item: T) => boolean): readonly T[] {
  return items.some(passes) ? items.filter(passes) : items;
}

/** Four digits are a time only where nothing else is. */
function lastResort({ form, role, values, validShare }: Profile): boolean {
  return form === "bare" && !role && validShare >= 0.9 &&
    values.every((value) => value === undefined || /^(\d{4}|\d{6})$/.test(value));
}

/** The column with the time of airing; undefined if there is no time at all. It throws if two could be it. */
export function findStart(profiles: readonly Profile[]): StartChoice | undefined {
  const timed = profiles.filter((profile) => profile.role !== "length" && holdsTimes(profile));
  let rivals = prefer(
    (timed.length > 0 ? timed : prefer(profiles.filter(lastResort), isOrdered)).filter(({ role }) =>
      role !== "end"
    ),
    ({ role }) => role !== "other",
  );
  const narrow = (fails: (profile: Profile, other: Profile) => boolean): void => {
    const all = rivals;
    rivals = prefer(all, (profile) => !all.some((other) => other !== profile && fails(profile, other)));
  };
  narrow((profile, other) => !profile.role && other.role === "time" && !isLengthBeside(other, profile));
  narrow((end, start) =>
    !end.role && endsItems(start, end, profiles.indexOf(end) > profiles.indexOf(start), profiles)
  );
  narrow(isLengthBeside);
  narrow((profile, other) => profile.form === "bare" && !profile.role && other.form !== "bare");
  const best = rivals.filter(({ rank }) => rivals.every((other) => other.rank <= rank));
  const planned = best.length === 2 && lengthsContradict(best[0], best[1], profiles)
    ? best.find((one, at) => isScheduleOf(one, best[1 - at]))
    : undefined;
  if (best.length > 1 && !planned) {
    throw new AircheckError(
      "invalid",
      `More than one column could be the time of airing, as with a scheduled and an aired time. Set start to ${
        best.map(nameOf).join(" or ")
      }.`,
    );
  }
  const start = best.find((one) => one !== planned);
  if (!start) return undefined;
  // A heading that is not understood may be some language's word for the aired time.
  const mayBeAired = (other: Profile): boolean =>
    !other.role && start.role === "time" && start.rank < 2 && isScheduleOf(start, other) &&
    !isLengthBeside(other, start) && !endsItems(start, other, true, profiles);
  const others = timed.filter((other) => other !== start && (rivals.includes(other) || mayBeAired(other)));
  const doubt = others.length > 0
    ? `The time of airing is taken from ${nameOf(start)}, not ${
      others.map(nameOf).join(" or ")
    }. Set start to decide it.`
    : start.rank < 0
    ? `The only time is a scheduled one, ${
      nameOf(start)
    }, and may not be when it aired. Set start to accept it.`
    : undefined;
  return { start, planned, doubt };
}

/** The column with the end times, if there is one. */
export function findEnd(
  profiles: readonly Profile[],
  start: Profile,
  isToTheRight: (profile: Profile) => boolean,
): Profile | undefined {
  const others = profiles.filter(holdsTimes);
  // A scheduled end is not the end of what aired, nor the other way round.
  const named = others.filter(({ role, rank }) =>
    role === "end" && (rank === 0 || rank < 0 === start.rank < 0)
  );
  return named.toSorted((a, b) => b.rank - a.rank)[0] ??
    others.find((end) => !end.role && endsItems(start, end, isToTheRight(end), profiles));
}
