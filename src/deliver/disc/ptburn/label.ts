import { AircheckError } from "../../../base/errors.ts";
import { fitColumns, oneLine } from "../../text.ts";
import type { JobLine } from "./job_file.ts";
import type { PtburnSettings } from "./settings.ts";

/** The text to print. */
export interface Label {
  readonly titles: readonly string[];
  /** Two lines a track. */
  readonly tracks: readonly (readonly [string, string])[];
}

/**
 * The lines of a job that print a label. A template finds its fields by position, so there are always three
 * titles and two lines for each of `max_tracks` tracks.
 */
export function labelLines(settings: PtburnSettings, { titles, tracks }: Label): JobLine[] {
  const { label, max_tracks, title_width, track_width } = settings;
  if (!label) throw new AircheckError("invalid", "There is no label to print: set ptburn.label");
  if (!/\.std$/i.test(label)) return [["PrintLabel", label]];
  if (tracks.length > max_tracks) {
    throw new AircheckError(
      "invalid",
      `The label has room for ${max_tracks} tracks (ptburn.max_tracks), and this disc has ${tracks.length}`,
    );
  }
  // The fields reach the template through a file of values in double quotes.
  const field = (text: string = "", columns: number): JobLine => [
    "MergeField",
    fitColumns(oneLine(text).replaceAll('"', "'"), columns),
  ];
  return [
    ["PrintLabel", label],
    ...[0, 1, 2].map((index) => field(titles[index], title_width)),
    ...Array.from(
      { length: 2 * max_tracks },
      (_, index) => field(tracks[index >> 1]?.[index & 1], track_width),
    ),
  ];
}
