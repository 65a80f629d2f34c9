import type { Services } from "../../src/station/services.ts";
import type { App } from "../context.ts";
import { addCutListRoutes } from "./cut_lists.ts";
import { addDiscRoutes } from "./discs.ts";
import { addProgrammeRoutes } from "./programmes.ts";
import { addRunRoutes } from "./runs.ts";
import { addSiteRoutes } from "./site.ts";

/** Scheduled cuts, the distribution site and discs. */
export function addDeliverRoutes(app: App, services: Services): void {
  addProgrammeRoutes(app, services);
  addRunRoutes(app, services);
  addSiteRoutes(app, services);
  addCutListRoutes(app, services);
  addDiscRoutes(app, services);
}
