import type { Services } from "../../src/station/services.ts";
import type { App } from "../context.ts";
import { sendAsset, staticAsset } from "./assets.ts";
import { addDisplayRoutes } from "./display.ts";

/** The client's files, the player, the embedded player and the plain lists. */
export function addClientRoutes(app: App, { station }: Services): void {
  app.get("/static/*", async (c) => sendAsset(c, await staticAsset(c.req.path)));
  addDisplayRoutes(app, station);
}
