// The schedule as it is written in the settings file, for the console's editor.
import { createHash } from "node:crypto";
import * as z from "zod";
import { programmeSchema } from "../../src/deliver/programmes/settings.ts";
import { AircheckError } from "../../src/base/errors.ts";
import { editSettings, readSettingsTable, type SettingsTable } from "../../src/settings/edit.ts";
import { validate } from "../../src/schema/validate.ts";
import type { Services } from "../../src/station/services.ts";
import { audit } from "../access/guard.ts";
import type { App, RequestContext } from "../context.ts";
import { jsonBody } from "../json_body.ts";

/** A programme under the keys of the settings file, as it is written there. */
export type ProgrammeJson = z.input<ReturnType<typeof programmeSchema>>;

/** The schedule. `revision` changes whenever it does. */
export interface ProgrammesJson {
  readonly revision: string;
  readonly programmes: readonly ProgrammeJson[];
}

function mergeTable(table: SettingsTable): { paused?: boolean; programmes?: ProgrammeJson[] } {
  return table.merge ??= {};
}

function scheduleIn(table: SettingsTable): ProgrammesJson {
  const { programmes = [] } = mergeTable(table);
  return {
    revision: createHash("sha256").update(JSON.stringify(programmes)).digest("hex").slice(0, 16),
    programmes,
  };
}

async function programmeBody(c: RequestContext): Promise<ProgrammeJson> {
  const body = await jsonBody(c, z.unknown());
  validate(programmeSchema(), body, "The programme");
  return body as ProgrammeJson;
}

function indexIn(c: RequestContext, programmes: readonly ProgrammeJson[]): number {
  const text = c.req.param("index")!;
  if (/^\d+$/.test(text) && Number(text) < programmes.length) return Number(text);
  throw new AircheckError("not-found", `There is no programme ${text}: they are numbered from 0`);
}

/** Reading and changing the programmes, and the switch that pauses them. */
export function addProgrammeRoutes(app: App, services: Services): void {
  const { station } = services;
  const schedule = async (): Promise<ProgrammesJson> =>
    scheduleIn(station.settingsPath ? await readSettingsTable(station) : {});

  /** `change` returns the programme that it concerns. */
  async function edit(
    c: RequestContext,
    action: string,
    change: (programmes: ProgrammeJson[]) => ProgrammeJson,
  ): Promise<ProgrammesJson> {
    let name = "";
    await editSettings(station, (table) => {
      const { revision } = scheduleIn(table);
      if ((c.req.query("revision") ?? revision) !== revision) {
        throw new AircheckError("conflict", "The schedule has been changed meanwhile: load it again");
      }
      const merge = mergeTable(table);
      name = change(merge.programmes ??= []).fields.join(" / ");
      if (merge.programmes.length === 0) delete merge.programmes;
    });
    audit(c, services, action, name);
    return await schedule();
  }

  app.get("/api/merge/programmes", async (c) => c.json(await schedule()));

  app.post("/api/merge/programmes", async (c) => {
    const programme = await programmeBody(c);
    return c.json(await edit(c, "programme-add", (all) => all[all.length] = programme), 201);
  });

  app.put("/api/merge/programmes/:index", async (c) => {
    const programme = await programmeBody(c);
    return c.json(await edit(c, "programme-change", (all) => all[indexIn(c, all)] = programme));
  });

  app.delete(
    "/api/merge/programmes/:index",
    async (c) => c.json(await edit(c, "programme-remove", (all) => all.splice(indexIn(c, all), 1)[0])),
  );

  app.patch("/api/merge", async (c) => {
    const { paused } = await jsonBody(c, z.strictObject({ paused: z.boolean() }));
    await editSettings(station, (table) => void (mergeTable(table).paused = paused));
    audit(c, services, paused ? "merge-pause" : "merge-resume", "");
    return c.body(null, 204);
  });
}
