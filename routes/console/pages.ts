import type { Station } from "../../src/station/station.ts";
import { sendPage } from "../client/page.ts";
import type { App } from "../context.ts";

const PAGES = ["", "status", "events", "programmes", "discs", "backup", "settings", "users", "audit"];

/** The console's HTML. It holds no data, so the pages for admins are guarded where they fetch theirs. */
export function addConsolePages(app: App, station: Station): void {
  const styles = ["console", "wall", "settings", "channel_form"].map((name) => `console/${name}.css`);
  const gate = ["console/gate.css"];
  app.get("/app", (c) => c.redirect("/app/"));
  for (const name of PAGES) {
    app.get(`/app/${name}`, (c) => sendPage(c, station, { script: "console/main.ts", styles }));
  }
  app.get("/app/sign-in", (c) => sendPage(c, station, { script: "console/sign_in.ts", styles: gate }));
  app.get("/app/setup", (c) => sendPage(c, station, { script: "console/setup.ts", styles: gate }));
}
