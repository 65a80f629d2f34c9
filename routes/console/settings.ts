import * as z from "zod";
import { editSettings, readSettingsTable } from "../../src/settings/edit.ts";
import { changeEveryday, type EverydaySetting, listEveryday } from "../../src/settings/edit_everyday.ts";
import type { Services } from "../../src/station/services.ts";
import type { Station } from "../../src/station/station.ts";
import { adminOnly, audit } from "../access/guard.ts";
import type { App } from "../context.ts";
import { jsonBody } from "../json_body.ts";

/** What `/api/settings` answers. */
export interface SettingsJson {
  /** Where everything else is set. */
  readonly file: string;
  readonly settings: readonly EverydaySetting[];
}

const changes = z.record(
  z.string(),
  z.union([z.string().max(1000), z.number(), z.boolean(), z.array(z.number()).max(100), z.null()], {
    error: "must be text of up to 1000 characters, a number, true or false, a list of numbers, or null",
  }),
);

async function describe(station: Station): Promise<SettingsJson> {
  return { settings: listEveryday(await readSettingsTable(station)), file: station.settingsPath! };
}

/** Reading and changing the everyday settings. */
export function addSettingsRoutes(app: App, services: Services): void {
  const { station } = services;

  app.get("/api/settings", adminOnly, async (c) => c.json(await describe(station)));

  app.patch("/api/settings", async (c) => {
    const values = await jsonBody(c, changes);
    let made: string[] = [];
    await editSettings(station, (table) => made = changeEveryday(table, values));
    for (const change of made) audit(c, services, "settings-change", change);
    return c.json(await describe(station));
  });

  app.get("/api/settings/devices", adminOnly, async (c) => {
    const { listCards } = await import("../../src/devices/portaudio.ts");
    return c.json({ devices: [...new Set((await listCards()).map(({ name }) => name))] });
  });

  // Windows has no SIGHUP, and a hand edit should not cost a restart.
  app.post("/api/settings/reload", async (c) => {
    await station.reload();
    audit(c, services, "settings-reload", "");
    return c.json(await describe(station));
  });
}
