import type { Services } from "../../src/station/services.ts";
import type { App } from "../context.ts";
import { addChannelSetupRoutes } from "./channels.ts";
import { addConsolePages } from "./pages.ts";
import { addSettingsRoutes } from "./settings.ts";

/** The console's pages, and the settings that it edits. */
export function addConsoleRoutes(app: App, services: Services): void {
  addConsolePages(app, services.station);
  addSettingsRoutes(app, services);
  addChannelSetupRoutes(app, services);
}
