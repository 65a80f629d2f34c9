// The first settings file, from the answers that `setup` gets.
import { dirname } from "node:path";
import * as z from "zod";
import { editedText } from "./edit.ts";
import { addChannel, asWritten } from "./edit_channels.ts";
import { newChannel } from "./edit_rules.ts";
import type { SettingsTable } from "./edit_toml.ts";
import { type Settings, settingsSchema } from "./schema.ts";
import { settingsTemplate } from "./template.ts";

/** What the set-up page sends. */
export const firstAnswers = z.strictObject({
  title: z.string(),
  timezone: z.string(),
  /** Listen on every address, and have everyone sign in. */
  network: z.boolean(),
  channel: newChannel,
  admin: z.strictObject({ name: z.string(), password: z.string() }),
});

/** See `firstAnswers`. */
export type FirstAnswers = z.output<typeof firstAnswers>;

/** What the command line has decided. Paths are absolute. */
export interface FirstPlaces {
  readonly path: string;
  readonly roots: readonly string[];
  readonly port: number;
}

/** The settings of a station that has no file yet. */
export function blankSettings({ path, roots }: Omit<FirstPlaces, "port">): Settings {
  return settingsSchema(dirname(path)).parse({ console: { roots } });
}

/** The commented file that `init` writes, with the answers in it. A wrong answer throws. */
export async function firstSettings(places: FirstPlaces, answers: FirstAnswers): Promise<string> {
  const { path, roots, port } = places;
  const { title, timezone, network, channel } = answers;
  const added: SettingsTable = {};
  await addChannel(added, { path, settings: blankSettings(places) }, channel);
  const template = settingsTemplate(timezone, channel.id).replace("#keep_days = 90", "keep_days = 0");
  return await editedText(template, path, (table) => {
    const own = (outer: SettingsTable): SettingsTable =>
      (outer.channels as Record<string, SettingsTable>)[channel.id];
    Object.assign(own(table), own(added));
    Object.assign(table.server!, { port }, network && { host: "0.0.0.0", access: "users" });
    table.console = { roots: roots.map((root) => asWritten(root, path)) };
    table.display = { title };
  });
}
