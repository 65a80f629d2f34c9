import { isDeepStrictEqual } from "node:util";
import { parse } from "smol-toml";
import { oneAtATime } from "../async/one_at_a_time.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { writeWhole } from "../files/write_whole.ts";
import { encodeSettings } from "./edit_encoding.ts";
import { isTable, rewriteToml, type SettingsTable } from "./edit_toml.ts";
import { datesAsText, parseSettings, readSettingsText } from "./load.ts";
import type { Settings } from "./schema.ts";

export type { SettingsTable };

/** What the editor needs of a station. */
interface Reloadable {
  readonly settingsPath: string | undefined;
  reload(): Promise<void>;
}

/** The settings file, and what it said before an edit. */
export interface SettingsFile {
  readonly path: string;
  readonly settings: Settings;
}

/** Changes the file's table in place. */
type Edit = (table: SettingsTable, file: SettingsFile) => unknown;

const inTurn = oneAtATime();

function pathOf({ settingsPath }: Reloadable): string {
  if (settingsPath) return settingsPath;
  throw new AircheckError("conflict", "This server runs with no settings file");
}

function tableOf(text: string): SettingsTable {
  return datesAsText(parse(text)) as SettingsTable;
}

async function readValid(path: string): Promise<string> {
  try {
    const text = await readSettingsText(path);
    parseSettings(text, path);
    return text;
  } catch (cause) {
    throw new AircheckError("conflict", `The settings file must be mended first. ${messageOf(cause)}`, {
      cause,
    });
  }
}

/** TOML has no null, and no way to write half of a surrogate pair. */
function asStorable(value: unknown): unknown {
  if (typeof value === "string") return value.toWellFormed();
  if (Array.isArray(value)) return value.map(asStorable);
  if (!isTable(value)) return value === 0 ? 0 : value;
  const entries = Object.entries(value).filter(([, item]) => item !== undefined && item !== null);
  return Object.fromEntries(entries.map(([key, item]) => [key, asStorable(item)]));
}

async function save(link: string, text: string): Promise<void> {
  try {
    const path = await Deno.realPath(link);
    // A rename would replace even a file that has been made read-only on purpose.
    (await Deno.open(path, { write: true })).close();
    const bytes = await encodeSettings(text, await Deno.readFile(path));
    const { mode } = await Deno.stat(path);
    try {
      await writeWhole(path, bytes, { overwrite: true, mode: 0o600 });
      if (mode !== null && Deno.build.os !== "windows") await Deno.chmod(path, mode & 0o7777);
    } catch (error) {
      // A file that is mounted by itself, or stands in a protected folder, can only be written in place.
      if (!["EACCES", "EPERM", "EBUSY", "EROFS"].includes((error as { code?: string }).code ?? "")) {
        throw error;
      }
      await Deno.writeFile(path, bytes);
    }
  } catch (cause) {
    throw new AircheckError("conflict", `Cannot write the settings file ${link}: ${messageOf(cause)}`, {
      cause,
    });
  }
}

/** The valid `text` of the file at `path`, as `edit` leaves it. A wrong value throws. */
export async function editedText(text: string, path: string, edit: Edit): Promise<string> {
  const draft = tableOf(text);
  await edit(draft, { path, settings: parseSettings(text, path) });
  const wanted = asStorable(draft) as SettingsTable;
  const edited = rewriteToml(text, tableOf(text), wanted);
  parseSettings(edited, path);
  if (!isDeepStrictEqual(tableOf(edited), wanted)) {
    throw new AircheckError(
      "conflict",
      `The layout of ${path} does not allow this change: make it in the file`,
    );
  }
  return edited;
}

async function applyEdit(station: Reloadable, edit: Edit): Promise<void> {
  const path = pathOf(station);
  const text = await readValid(path);
  const edited = await editedText(text, path, edit);
  if (edited !== text) await save(path, edited);
  await station.reload();
}

/** The settings file as it is written now. */
export async function readSettingsTable(station: Reloadable): Promise<SettingsTable> {
  return tableOf(await readValid(pathOf(station)));
}

/**
 * Lets `edit` change the file's table, then checks, saves and applies it. Comments, line endings and encoding stay;
 * a wrong value throws and nothing is written. The caller decides which keys a request may touch.
 */
export function editSettings(station: Reloadable, edit: Edit): Promise<void> {
  return inTurn(() => applyEdit(station, edit));
}
