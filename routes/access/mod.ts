import type { Services } from "../../src/station/services.ts";
import type { App } from "../context.ts";
import { addAuditRoutes } from "./audit.ts";
import { addLinkRoutes } from "./links.ts";
import { addSessionRoutes } from "./session.ts";
import { addUserRoutes } from "./users.ts";

/** Sessions, users, signed links and the audit trail. */
export function addAccessRoutes(app: App, services: Services): void {
  addSessionRoutes(app, services);
  addUserRoutes(app, services);
  addLinkRoutes(app, services);
  addAuditRoutes(app, services);
}
