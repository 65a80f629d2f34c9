// The settings that last worked, for `start --last-good`.
import { AircheckError, messageOf } from "../base/errors.ts";
import { log } from "../base/log.ts";
import { readNote, writeNote } from "../files/station_notes.ts";
import { parseSettings } from "../settings/load.ts";
import { Station } from "./station.ts";

const NOTE = "last-good.toml";

/** Keeps the settings that a server runs on. A failure is only logged. */
export async function keepLastGood({ settingsPath, settingsText }: Station): Promise<void> {
  if (!settingsPath || !settingsText) return;
  await writeNote(settingsPath, NOTE, settingsText)
    .catch((error) => log.warn(`Cannot keep these settings for --last-good: ${messageOf(error)}`));
}

/** The station as it last worked, in place of the settings that `refusal` is about. With none, that is thrown. */
export async function openLastGood(settingsPath: string, refusal: unknown): Promise<Station> {
  const isWrong = refusal instanceof AircheckError && refusal.kind === "invalid";
  const text = isWrong ? await readNote(settingsPath, NOTE) : undefined;
  if (text === undefined) throw refusal;
  let station: Station;
  try {
    station = new Station(parseSettings(text, settingsPath), settingsPath);
  } catch {
    // The user can mend only the real file, so its fault is the one to name.
    throw refusal;
  }
  station.settingsFault = `The settings are refused, so the last ones that worked are in use. ${
    messageOf(refusal)
  }`;
  return station;
}
