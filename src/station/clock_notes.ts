// A copy of the clock's history, so that losing the state database does not let retention delete more.
import { readNote, writeNote } from "../files/station_notes.ts";
import type { Database } from "../state/database.ts";
import { loadValue, migrateStation, saveValue } from "../state/station_tables.ts";
import { ageGuardOf } from "../retention/stored_guard.ts";
import type { Span } from "../time/span.ts";
import type { Station } from "./station.ts";

const NOTE = "clock.json";

/** The clock is believed only for times before all history. With this one, every age counts from now. */
const NOTHING_BELIEVED: readonly Span[] = [{ fromMs: 0, toMs: 0 }];

function parseHistory(text: string): readonly Span[] {
  try {
    const spans: Span[] = JSON.parse(text);
    const isSound = spans.length > 0 && spans.every(({ fromMs, toMs }) => Number.isFinite(toMs - fromMs));
    return isSound ? spans : NOTHING_BELIEVED;
  } catch {
    return NOTHING_BELIEVED;
  }
}

/** The copy, or undefined for a station that has never kept one. */
export async function readClockNote({ settingsPath }: Station): Promise<readonly Span[] | undefined> {
  const text = settingsPath && await readNote(settingsPath, NOTE);
  return text === undefined ? undefined : parseHistory(text);
}

/** Gives the copy to a database that has no history. With no copy, one that replaces another believes nothing. */
export function restoreHistory(database: Database, copy: readonly Span[] | undefined, isLost: boolean): void {
  migrateStation(database);
  const history = copy ?? (isLost ? NOTHING_BELIEVED : undefined);
  if (history && !loadValue(database, "clock-runs")) saveValue(database, "clock-runs", history);
}

/** Brings the copy up to date. */
export async function writeClockNote(station: Station): Promise<void> {
  const { settingsPath } = station;
  if (settingsPath) await writeNote(settingsPath, NOTE, JSON.stringify(ageGuardOf(station).uptimes()));
}
