import * as z from "zod";
import { type EntryJson, formatEntry, formatRun, type RunJson } from "../../src/deliver/programmes/report.ts";
import { runsEndingIn } from "../../src/deliver/programmes/schedule.ts";
import { date } from "../../src/schema/fields.ts";
import { validate } from "../../src/schema/validate.ts";
import { deliveryContext } from "../../src/station/delivery_context.ts";
import type { Services } from "../../src/station/services.ts";
import { DAY_MS } from "../../src/time/span.ts";
import { audit, isAdmin } from "../access/guard.ts";
import type { App } from "../context.ts";
import { jsonBody } from "../json_body.ts";

/** The state of the scheduled cuts. */
export interface MergeJson {
  readonly paused: boolean;
  readonly labels: readonly string[];
  /** The runs of the next two weeks, soonest first. */
  readonly next: readonly RunJson[];
  /** Failures first, then the newest. */
  readonly history: readonly EntryJson[];
}

const AHEAD_MS = 14 * DAY_MS;

const querySchema = z.object({ limit: z.coerce.number().int().min(1).max(1000).default(100) });
const redoSchema = z.strictObject({ from: date(), to: date(), programme: z.string().optional() });

/** The next runs, the history, and making past days again. */
export function addRunRoutes(app: App, services: Services): void {
  const { station, delivery } = services;

  app.get("/api/merge", (c) => {
    const { limit } = validate(querySchema, c.req.query(), "The query");
    const context = deliveryContext(station);
    const { merge: { paused, labels }, calendar: { timeZone } } = context;
    const fromMs = station.clock.nowMs();
    const next = runsEndingIn(context, { fromMs, toMs: fromMs + AHEAD_MS }).slice(0, limit);
    // Where things are on the server is for admins.
    const history = delivery.ledger.history(limit).map((entry) =>
      isAdmin(c) ? entry : { ...entry, path: undefined }
    );
    return c.json<MergeJson>({
      paused,
      labels,
      next: next.map((run) => formatRun(run, timeZone)),
      history: history.map((entry) => formatEntry(entry, timeZone)),
    });
  });

  app.post("/api/merge/redo", async (c) => {
    const redo = await jsonBody(c, redoSchema);
    const runs = delivery.redo(redo);
    audit(c, services, "merge-redo", `${redo.from} to ${redo.to} ${redo.programme ?? ""}`.trim());
    return c.json({ runs }, 202);
  });

  app.post("/api/merge/runs/:id{\\d+}/redo", (c) => {
    const { date, fields } = formatRun(
      delivery.redoRun(Number(c.req.param("id"))),
      station.calendar.timeZone,
    );
    audit(c, services, "merge-redo", `${date} ${fields[0]}`);
    return c.json({ runs: 1 }, 202);
  });

  app.post("/api/merge/dismiss", (c) => {
    const runs = delivery.dismissFailures();
    audit(c, services, "merge-dismiss", `${runs} runs`);
    return c.json({ runs });
  });
}
