import { html } from "hono/html";
import type { Station } from "../../src/station/station.ts";
import { readSpanQuery } from "../audio/query.ts";
import type { App } from "../context.ts";
import { embedAsset, sendAsset } from "./assets.ts";
import { sendDocument } from "./page.ts";

/** What the frame's address passes on to the element. */
const ATTRIBUTES = ["to", "duration", "token", "theme", "autoplay"];

/** The script that defines `<aircheck-player>`, and a page of just that element for an iframe. */
export function addEmbedRoutes(app: App, station: Station): void {
  app.get("/embed.js", async (c) => sendAsset(c, await embedAsset()));

  app.get("/embed/:channel/:time", async (c) => {
    const channel = station.channel(c.req.param("channel"));
    const query = c.req.query();
    // A wrong time is refused here, with a status, before there is a player to show it.
    await readSpanQuery(channel, c.req.param("time"), query);
    const given = ATTRIBUTES.filter((name) => name in query).map((name) =>
      html`
        ${name}="${query[name]}"
      `
    );
    return sendDocument(c, {
      title: channel.title,
      head: html`
        <link rel="stylesheet" href="/static/embed/frame.css">
        <script src="/embed.js"></script>
      `,
      body: html`<aircheck-player channel="${channel.id}" from="${
        c.req.param("time")
      }" ${given}></aircheck-player>`,
    });
  });
}
