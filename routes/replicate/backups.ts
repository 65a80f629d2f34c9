import { dirname } from "node:path";
import * as z from "zod";
import { AircheckError } from "../../src/base/errors.ts";
import { isWithin } from "../../src/files/is_within.ts";
import { historyJson, jobJson, planJson } from "../../src/replicate/backup/json.ts";
import type { BackupsJson } from "../../src/replicate/backup/json_types.ts";
import { type BackupPlan, planBackup } from "../../src/replicate/backup/plan.ts";
import { checkPlan, runBackup } from "../../src/replicate/backup/run.ts";
import { destination } from "../../src/replicate/settings.ts";
import { date, isUrl } from "../../src/schema/fields.ts";
import { requestOf, usualDestination } from "../../src/station/backups.ts";
import type { Services } from "../../src/station/services.ts";
import { adminOnly, audit } from "../access/guard.ts";
import type { App, RequestContext } from "../context.ts";
import { jsonBody } from "../json_body.ts";

function placesOf({ settings: { backup } }: Services["station"]): string[] {
  return [...backup.dest ? [backup.dest] : [], ...backup.console_dests];
}

function overview({ station, replication: { backups } }: Services): BackupsJson {
  const { neighbours, compare, logs, every_days, disc, dest } = station.settings.backup;
  return {
    job: backups.latest ? jobJson(backups.latest) : null,
    history: backups.history.list().map((entry) => historyJson(entry, station.calendar.timeZone)),
    defaults: { neighbours, compare, logs },
    channels: [...station.channels.values()]
      .map(({ id, title }) => ({ id, title, dest: usualDestination(station, id) ?? null })),
    places: placesOf(station),
    automatic: every_days ? { every_days, dest: disc ? null : dest! } : null,
  };
}

function isAt(location: string, place: string): boolean {
  if (!isUrl(location) && !isUrl(place)) return isWithin(location, place);
  const [inner, outer] = [location, place].map((url) => `${URL.parse(url)?.href.replace(/\/+$/, "")}/`);
  return isUrl(location) && isUrl(place) && inner.startsWith(outer);
}

async function planFor(c: RequestContext, { station }: Services): Promise<BackupPlan> {
  const order = await jsonBody(
    c,
    z.strictObject({
      channel: z.string(),
      from: date(),
      to: date(),
      dest: destination(station.settingsPath ? dirname(station.settingsPath) : Deno.cwd()).optional(),
      neighbours: z.boolean().optional(),
      compare: z.enum(["hash", "size"]).optional(),
      logs: z.boolean().optional(),
      exclude: z.array(z.string().max(300)).max(10_000).optional(),
    }),
  );
  const places = placesOf(station);
  // Only the settings file may say where the server writes.
  if (order.dest && !places.some((place) => isAt(order.dest!, place))) {
    const allowed = places.length > 0 ? `: ${places.join(", ")}` : ", and neither is set";
    const message = `The console backs up only within backup.dest and backup.console_dests${allowed}`;
    throw new AircheckError("forbidden", message);
  }
  return await planBackup(await requestOf(station, order));
}

/** Planning, starting, watching and stopping backups. All of it is for admins. */
export function addBackupRoutes(app: App, services: Services): void {
  const { backups } = services.replication;
  app.get("/api/backups", adminOnly, (c) => c.json(overview(services)));
  app.post("/api/backups/plan", async (c) => c.json(planJson(await planFor(c, services))));
  app.post("/api/backups", async (c) => {
    const plan = await planFor(c, services);
    checkPlan(plan);
    const { channel: { id }, from, to, dest: { location } } = plan.request;
    backups.start(
      { channel: id, from, to, dest: location, trigger: "console" },
      (...rest) => runBackup(plan, ...rest),
    );
    audit(c, services, "backup-start", `${id} ${from} to ${to}, to ${location}`);
    return c.json(overview(services), 202);
  });
  app.delete("/api/backups/current", async (c) => {
    if (!backups.isBusy) throw new AircheckError("not-found", "No backup is running");
    audit(c, services, "backup-stop", backups.latest!.channel);
    await backups.stop();
    return c.json(overview(services));
  });
}
