import type { Services } from "../../src/station/services.ts";
import type { App } from "../context.ts";
import { sendAsset, staticAsset } from "./assets.ts";
import { addCueRoute } from "./cue.ts";
import { addDisplayRoutes } from "./display.ts";
import { addEmbedRoutes } from "./embed.ts";
import { addListRoutes } from "./lists.ts";
import { sendPage } from "./page.ts";
import { addSharedRoutes } from "./shared.ts";

/** The client's files, the player, the embedded player, shared pages and the plain lists. */
export function addClientRoutes(app: App, services: Services): void {
  const { station } = services;
  app.get(
    "/",
    (c) =>
      sendPage(c, station, {
        script: "player/main.ts",
        styles: ["player/page.css", "player/deck.css", "player/timeline.css"],
      }),
  );
  app.get("/favicon.ico", async (c) => sendAsset(c, await staticAsset("/static/ui/icon.svg")));
  addDisplayRoutes(app, station);
  addCueRoute(app, station);
  addEmbedRoutes(app, station);
  addSharedRoutes(app, services);
  addListRoutes(app, station);
  app.get("/static/*", async (c) => sendAsset(c, await staticAsset(c.req.path)));
}
