import { type Health, stationHealth } from "../../src/monitor/health.ts";
import type { Services } from "../../src/station/services.ts";
import { mayRead } from "../access/guard.ts";
import type { App } from "../context.ts";
import { addAlarmRoutes } from "./alarms.ts";
import { statusJson } from "./status.ts";

const NO_STORE = { "Cache-Control": "no-store" };

/** Health, metrics, status, alarms and events. */
export function addMonitorRoutes(app: App, services: Services): void {
  const { station, recording, alarms } = services;
  const health = (): Health => stationHealth(station.channels, recording.status(), alarms.standing());

  app.get("/healthz", (c) => {
    const answer = health();
    // An outside monitor needs no account to see that something is wrong, but does to see what.
    return c.json(
      mayRead(c) ? answer : { status: answer.status },
      answer.status === "ok" ? 200 : 503,
      NO_STORE,
    );
  });

  // Most stations never ask, and should not wait at every start for the library to load.
  app.get("/metrics", async () => (await import("./metrics.ts")).metricsResponse(services, health()));

  app.get("/api/status", async (c) => c.json(await statusJson(services), 200, NO_STORE));

  addAlarmRoutes(app, services);
}
