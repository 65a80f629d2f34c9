import type { Services } from "../../src/station/services.ts";
import type { App } from "../context.ts";
export function addConsoleRoutes(_app: App, _services: Services): void {}
