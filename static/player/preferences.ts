// What one person has chosen, kept in their browser.

const KEY = "aircheck.player.1";

interface Preferences {
  readonly volume: number;
  /** The output device's id; empty for the system's own. */
  readonly sinkId: string;
  /** IN and OUT move along when another day is chosen. */
  readonly rangeFollowsDay: boolean;
  /** Query parameters for downloads. */
  readonly levelOptions: Readonly<Record<string, string>>;
}

function read(): Partial<Preferences> {
  try {
    return JSON.parse(localStorage.getItem(KEY) ?? "{}");
  } catch (error) {
    console.warn("The player's preferences cannot be read, so it uses its defaults", error);
    return {};
  }
}

/** The choices in force. */
export const preferences: Preferences = {
  volume: 1,
  sinkId: "",
  rangeFollowsDay: false,
  levelOptions: {},
  ...read(),
};

/** Changes some of them. */
export function prefer(changes: Partial<Preferences>): void {
  Object.assign(preferences, changes);
  try {
    localStorage.setItem(KEY, JSON.stringify(preferences));
  } catch (error) {
    console.warn("The player's preferences cannot be kept beyond this visit", error);
  }
}
