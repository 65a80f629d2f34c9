import type { Services } from "../../src/station/services.ts";
import type { App } from "../context.ts";
export function addRecordingRoutes(_app: App, _services: Services): void {}
