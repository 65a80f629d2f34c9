import { LRUCache } from "lru-cache";
import * as z from "zod";
import { cutListSchema, discOfList } from "../../src/deliver/disc/cut_list.ts";
import type { Disc } from "../../src/deliver/disc/disc.ts";
import { checkDisc, openDisc } from "../../src/deliver/disc/open_disc.ts";
import { zipOf } from "../../src/deliver/disc/save.ts";
import { type JobsJson, readDiscs } from "../../src/deliver/disc/service.ts";
import { AircheckError } from "../../src/base/errors.ts";
import { safeName } from "../../src/files/safe_name.ts";
import { assertCapacity } from "../../src/render/jobs.ts";
import { deliveryContext } from "../../src/station/delivery_context.ts";
import type { Services } from "../../src/station/services.ts";
import { admitAudio, audit, exportersOnly } from "../access/guard.ts";
import { attachment, sendResource } from "../byte_range.ts";
import type { App, RequestContext } from "../context.ts";
import { jsonBody } from "../json_body.ts";

/** What can make discs here, and how they are getting on. */
export interface DiscsJson extends JobsJson {
  /** What the three titles are called. */
  readonly labels: readonly string[];
  readonly drive: boolean;
  readonly ptburn: { readonly label: boolean; readonly numbers: boolean } | null;
}

/** The answer to an order. `url` is a ZIP file's; `id` is a job's. */
export interface OrderJson {
  readonly url?: string;
  readonly id?: string;
  readonly gap_seconds: number;
}

const KEPT_DOWNLOADS = 100;

const orderSchema = z.strictObject({ target: z.enum(["drive", "ptburn"]), list: cutListSchema });

function admitDisc(c: RequestContext, services: Services, { cuts }: Disc): void {
  for (const { channelId, fromMs, toMs } of cuts) {
    admitAudio(c, services, { channelId, span: { fromMs, toMs }, purpose: "export" });
  }
}

/** Discs as ZIP files, and as jobs for the drive and the robot. */
export function addDiscRoutes(app: App, services: Services): void {
  const { station, delivery } = services;
  // A browser saves a long answer to disk only if it can ask for it with a plain GET.
  const downloads = new LRUCache<string, Disc>({ max: KEPT_DOWNLOADS });

  app.get("/api/discs", async (c) => {
    const context = deliveryContext(station);
    const { merge: { labels }, disc, ptburn } = context;
    return c.json<DiscsJson>({
      labels,
      drive: !!disc.drive,
      ptburn: ptburn ? { label: !!ptburn.label, numbers: ptburn.numbers } : null,
      ...await readDiscs(context),
    });
  });

  app.post("/api/discs/downloads", exportersOnly, async (c) => {
    const context = deliveryContext(station);
    const disc = discOfList(context, await jsonBody(c, cutListSchema));
    const gapMs = await checkDisc(context, disc, c.req.raw.signal);
    const id = crypto.randomUUID();
    downloads.set(id, disc);
    return c.json<OrderJson>(
      { url: `/api/discs/downloads/${id}`, gap_seconds: Math.round(gapMs) / 1000 },
      201,
    );
  });

  app.get("/api/discs/downloads/:id", async (c) => {
    const disc = downloads.get(c.req.param("id"));
    if (!disc) throw new AircheckError("not-found", "That download has expired: ask for the disc again");
    admitDisc(c, services, disc);
    if (disc.kind === "audio") assertCapacity(station.settings.render_jobs);
    const content = await openDisc(deliveryContext(station), disc, c.req.raw.signal);
    const zip = await zipOf(content, `${safeName(disc.titles[0] || "disc")}.zip`, station.clock.nowMs());
    return await sendResource(c, {
      byteLength: zip.byteLength,
      isWholeOnly: true,
      headers: { "Content-Type": "application/zip", "Content-Disposition": attachment(zip.name) },
      read: (_start, _end, signal) => zip.read(signal),
    });
  });

  app.post("/api/discs/jobs", async (c) => {
    const { target, list } = await jsonBody(c, orderSchema);
    const disc = discOfList(deliveryContext(station), list);
    admitDisc(c, services, disc);
    const { id, gapMs } = await delivery.discs.order(target, disc, c.req.raw.signal);
    audit(c, services, "disc-order", `${id} ${disc.titles.join(" / ")}`);
    return c.json<OrderJson>({ id, gap_seconds: Math.round(gapMs) / 1000 }, 202);
  });

  app.post("/api/discs/jobs/:id/abort", async (c) => {
    await delivery.discs.abort(c.req.param("id"));
    audit(c, services, "disc-abort", c.req.param("id"));
    return c.body(null, 202);
  });
}
