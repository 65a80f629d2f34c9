// What the database remembers of the site: its episodes, and the files that were put in each place.
import type { Database } from "../../state/database.ts";
import type { EpisodeName } from "../episode_name.ts";

/** An episode on the site. */
export interface Episode extends EpisodeName {
  readonly name: string;
  /** Its audio, from the site's root. */
  readonly path: string;
  readonly byteLength: number;
  /** The file that it was copied from, and that file's date at the time. */
  readonly origin: string;
  readonly modifiedMs: number;
  readonly durationMs: number;
}

/** The place that is the site's own folder. An upload's place is its URL. */
export const LOCAL = "local";

/** The episodes on the site, by name. */
export function loadEpisodes(database: Database): Map<string, Episode> {
  const rows = database.prepare("SELECT name, episode FROM dist_episodes").all();
  return new Map(rows.map((row) => [String(row.name), JSON.parse(String(row.episode))]));
}

/** Notes an episode, or with undefined that it has gone. */
export function noteEpisode(database: Database, name: string, episode: Episode | undefined): void {
  if (!episode) return void database.prepare("DELETE FROM dist_episodes WHERE name = ?").run(name);
  database.prepare("INSERT OR REPLACE INTO dist_episodes VALUES (?, ?)")
    .run(name, JSON.stringify({ ...episode, version: 1 }));
}

/** The files that were put in a place, each with a stamp that changes when its content does. */
export function loadFiles(database: Database, place: string): Map<string, string> {
  const rows = database.prepare("SELECT path, stamp FROM dist_files WHERE place = ?").all(place);
  return new Map(rows.map((row) => [String(row.path), String(row.stamp)]));
}

/** The stamp of one file of the site, or undefined if the site has no such file. */
export function stampOf(database: Database, path: string): string | undefined {
  const row = database.prepare("SELECT stamp FROM dist_files WHERE place = ? AND path = ?").get(LOCAL, path);
  return row && String(row.stamp);
}

/** Notes a file, or with undefined that it has gone. */
export function noteFile(database: Database, place: string, path: string, stamp: string | undefined): void {
  if (stamp) database.prepare("INSERT OR REPLACE INTO dist_files VALUES (?, ?, ?)").run(place, path, stamp);
  else database.prepare("DELETE FROM dist_files WHERE place = ? AND path = ?").run(place, path);
}
