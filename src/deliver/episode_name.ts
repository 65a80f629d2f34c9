// The names in a merge folder, which are AirPlay's too: `Show/2018-05-18 11_00_00[Show][Sponsor][Agency].mp3`.
import { utf8 } from "../audio/bytes.ts";
import { AircheckError } from "../base/errors.ts";
import { safeName } from "../files/safe_name.ts";
import type { Calendar, IsoDate } from "../time/broadcast_day.ts";
import { formatTimeOfDay } from "../time/format.ts";
import { parseTime } from "../time/parse.ts";
import { instantOfWall } from "../time/zone.ts";

/** What the three fields may take of a name's 255 bytes. */
const FIELDS_BYTES = 220;

/** What a file's name says. */
export interface EpisodeName {
  /** Always three. */
  readonly fields: readonly string[];
  /** `2018-05-18 11:00:00`, in broadcast-day notation. */
  readonly time: string;
  readonly startMs: number;
  readonly extension: string;
}

/** The three fields as a name holds them: legal on Windows, with no square bracket, the longest cut to fit. */
export function fieldsInName(fields: readonly string[]): string[] {
  const inBrackets = [0, 1, 2].map((index) =>
    `[${(fields[index] ?? "").replaceAll("[", "(").replaceAll("]", ")")}]`
  );
  const signs = inBrackets.map((field) => [...safeName(field, 1000).slice(1, -1)]);
  const bytesOf = (field: readonly string[]): number => utf8(field.join("")).length;
  while (bytesOf(signs.flat()) > FIELDS_BYTES) signs.reduce((a, b) => bytesOf(b) > bytesOf(a) ? b : a).pop();
  return signs.map((field) => field.join(""));
}

/** The folder and the name, with no extension, of a programme that starts at a time of a broadcast day. */
export function episodePath(fields: readonly string[], date: IsoDate, timeOfDayMs: number): [string, string] {
  const time = formatTimeOfDay(timeOfDayMs).replaceAll(":", "_");
  return [safeName(fields[0]), `${date} ${time}[${fieldsInName(fields).join("][")}]`];
}

/** Reads the name of an audio file, or of a disc's folder, which ends in `.audio` or `.data`. Undefined for any other. */
export function readEpisodeName(name: string, calendar: Calendar): EpisodeName | undefined {
  // AirPlay leaves a bracket in a field as it is, so only `][` parts two fields.
  const match = /^(\d{4}-\d\d-\d\d) (\d\d_\d\d_\d\d) ?\[(.*)\]\.(mp3|mp2|wav|audio|data)$/i.exec(
    name.normalize("NFC"),
  );
  if (!match) return undefined;
  const [first, second = "", ...rest] = match[3].split("][");
  const time = `${match[1]} ${match[2].replaceAll("_", ":")}`;
  try {
    // Read as UTC first, since the clocks may have skipped the time that a slot is named after.
    const startMs = instantOfWall(parseTime(`${time}Z`, calendar), calendar.timeZone);
    return { fields: [first, second, rest.join("][")], time, startMs, extension: match[4].toLowerCase() };
  } catch (error) {
    if (error instanceof AircheckError) return undefined;
    throw error;
  }
}
