// Adding, changing and removing channels in the settings file's table. Nothing here deletes a file.
import { dirname, join, relative, sep } from "node:path";
import { AircheckError, messageOf } from "../base/errors.ts";
import { isWithin } from "../files/is_within.ts";
import { makeFolder } from "../files/known_disks.ts";
import { describeSource } from "../record/sources/describe.ts";
import type { SettingsFile } from "./edit.ts";
import { allowedFolder, checkManaged } from "./edit_folder.ts";
import type { ChannelChange, NewChannel } from "./edit_rules.ts";
import type { SettingsTable } from "./edit_toml.ts";
import type { ChannelSettings } from "./schema.ts";

function channelsOf(table: SettingsTable): Record<string, SettingsTable> {
  return (table.channels ??= {}) as Record<string, SettingsTable>;
}

function existing({ settings }: SettingsFile, id: string): ChannelSettings {
  checkManaged(settings);
  if (Object.hasOwn(settings.channels, id)) return settings.channels[id];
  throw new AircheckError("not-found", `There is no channel "${id}"`);
}

/** A folder as the file at `settingsPath` should name it: relative if it lies beside it, so that both can move. */
export function asWritten(folder: string, settingsPath: string): string {
  const baseDir = dirname(settingsPath);
  return isWithin(folder, baseDir) ? relative(baseDir, folder).replaceAll(sep, "/") || "." : folder;
}

/** Finds out now, and not from an alarm, that nothing can be recorded there. */
async function checkWritable(folder: string): Promise<void> {
  try {
    const root = dirname(folder);
    await makeFolder(root);
    const probe = join(root, `.${crypto.randomUUID()}`);
    await Deno.mkdir(probe);
    await Deno.remove(probe);
  } catch (cause) {
    throw new AircheckError("conflict", `Cannot record into ${folder}: ${messageOf(cause)}`, { cause });
  }
}

/** Sets the plain values, and returns each in words that hold no password. */
function setValues(channel: SettingsTable, change: ChannelChange): string[] {
  const { title, source, format, bitrate, keep_days } = change;
  const given = Object.entries({ title, source, format, bitrate, keep_days })
    .filter(([, value]) => value !== undefined);
  return given.map(([key, value]) => {
    channel[key] = value === "" ? null : value;
    return `${key} ${key === "source" ? describeSource(source!) : JSON.stringify(value)}`;
  });
}

/** Whether the console may set a channel's source. A read-only archive with one would be open to retention. */
export function hasEditableSource({ source }: ChannelSettings): boolean {
  return !!source && !source.command && !source.mirror;
}

/** Adds a channel. Returns it in words. */
export async function addChannel(
  table: SettingsTable,
  file: SettingsFile,
  added: NewChannel,
): Promise<string> {
  const { id } = added;
  checkManaged(file.settings);
  if (Object.keys(file.settings.channels).some((other) => other.toLowerCase() === id.toLowerCase())) {
    throw new AircheckError("conflict", `There is already a channel "${id}"`);
  }
  const folder = await allowedFolder(file.settings, id, added);
  await checkWritable(folder);
  const channel = channelsOf(table)[id] = { title: null, folders: [asWritten(folder, file.path)] };
  return `${id}: ${[...setValues(channel, added), `folder ${folder}`].join(", ")}`;
}

/** Changes a channel. With a new root it records there, and goes on playing what its other folders hold. */
export async function changeChannel(
  table: SettingsTable,
  file: SettingsFile,
  id: string,
  change: ChannelChange,
): Promise<string> {
  const before = existing(file, id);
  if (!hasEditableSource(before)) {
    throw new AircheckError("forbidden", `${id} has a command, a mirror or no source: change it in the file`);
  }
  const channel = channelsOf(table)[id];
  const made = setValues(channel, change);
  if (change.root !== undefined) {
    const folder = await allowedFolder(file.settings, id, change);
    await checkWritable(folder);
    const others = (channel.folders as string[]).filter((_, index) => before.folders[index] !== folder);
    channel.folders = [asWritten(folder, file.path), ...others];
    made.push(`folder ${folder}`);
  }
  return `${id}: ${made.join(", ")}`;
}

/** Takes a channel out of the settings, and says where its audio stays. */
export function removeChannel(table: SettingsTable, file: SettingsFile, id: string): string {
  const { folders } = existing(file, id);
  delete channelsOf(table)[id];
  return `${id}: its recordings stay in ${folders.join(", ")}`;
}
