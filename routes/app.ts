import { Hono } from "hono";
import { AircheckError } from "../src/base/errors.ts";
import type { Services } from "../src/station/services.ts";
import { addGuard } from "./access/guard.ts";
import { addAccessRoutes } from "./access/mod.ts";
import { refuseOnStandIn } from "./access/stand_in.ts";
import { addAsrunRoutes } from "./asrun/mod.ts";
import { addAudioRoutes } from "./audio/mod.ts";
import { addChannelRoutes } from "./channels.ts";
import { addClientRoutes } from "./client/mod.ts";
import { addClientLimits } from "./client_limits.ts";
import { addConsoleRoutes } from "./console/mod.ts";
import type { App, Env } from "./context.ts";
import { addDeliverRoutes } from "./deliver/mod.ts";
import { addHlsRoutes } from "./hls/mod.ts";
import { addLevelsRoutes } from "./levels/mod.ts";
import { addMonitorRoutes } from "./monitor/mod.ts";
import { addNoteRoutes } from "./notes.ts";
import { addOpenApiRoute } from "./openapi.ts";
import { problemResponse } from "./problem.ts";
import { addRecordingRoutes } from "./recording/mod.ts";
import { addReplicateRoutes } from "./replicate/mod.ts";
import { addTranslations } from "./translations.ts";
import { addTypedTimes } from "./typed_times.ts";
import { addSpotRoutes } from "./spots/mod.ts";

/** The whole HTTP interface. */
export function createApp(services: Services): App {
  const app = new Hono<Env>();
  addTypedTimes(app, services.station);
  app.use(refuseOnStandIn(services.station));
  addGuard(app, services);
  // Within the guard, which hides paths and hosts in the translations too.
  app.use("/api/*", addTranslations);
  addClientLimits(app, services.station);
  addAccessRoutes(app, services);
  addOpenApiRoute(app);
  addChannelRoutes(app, services);
  addLevelsRoutes(app, services);
  addRecordingRoutes(app, services);
  addMonitorRoutes(app, services);
  addConsoleRoutes(app, services);
  addAsrunRoutes(app, services);
  addNoteRoutes(app, services);
  addSpotRoutes(app, services);
  addDeliverRoutes(app, services);
  addReplicateRoutes(app, services);
  // These come last, since their first segment is a channel's id and so matches anything.
  addClientRoutes(app, services);
  addHlsRoutes(app, services);
  addAudioRoutes(app, services);
  app.notFound((c) =>
    problemResponse(c, new AircheckError("not-found", `There is nothing at ${c.req.path}`))
  );
  app.onError((error, c) => problemResponse(c, error));
  return app;
}
