// The server of the `setup` command. There are no users yet, so all but the empty page needs the printed secret.
import { Hono, type MiddlewareHandler } from "hono";
import { bodyLimit } from "hono/body-limit";
import { isSameSecret } from "../../src/access/secrets.ts";
import { AircheckError } from "../../src/base/errors.ts";
import { type FirstAnswers, firstAnswers } from "../../src/settings/edit_first.ts";
import type { Station } from "../../src/station/station.ts";
import { addSecurityHeaders } from "../access/headers.ts";
import { checkHost, checkSameOrigin } from "../access/origin.ts";
import { sendAsset, staticAsset } from "../client/assets.ts";
import { sendPage } from "../client/page.ts";
import type { App, Env } from "../context.ts";
import { jsonBody } from "../json_body.ts";
import { problemResponse } from "../problem.ts";
import { addSourceRoutes } from "./sources.ts";

/** `station` has no channels. `finish` saves the answers, or throws why not. */
export function createFirstRunApp(
  station: Station,
  secret: string,
  finish: (answers: FirstAnswers) => Promise<void>,
): App {
  const app = new Hono<Env>();
  const { server } = station.settings;

  const withSecret: MiddlewareHandler<Env> = (c, next) => {
    checkSameOrigin(c);
    if (!isSameSecret(c.req.query("secret") ?? "", secret)) {
      throw new AircheckError("forbidden", "This is not the link that the setup command printed");
    }
    c.set("station", station);
    const address = c.env.remoteAddr.hostname;
    c.set("visitor", { user: "", via: "anonymous", address, mayRead: false, mayExport: false });
    return bodyLimit({ maxSize: 100_000 })(c, next);
  };

  app.use(async (c, next) => {
    checkHost(c, server);
    await next();
    addSecurityHeaders(c, server);
  });
  const page = { script: "console/first_run.ts", styles: ["console/gate.css", "console/channel_form.css"] };
  app.get("/", (c) => sendPage(c, station, page));
  app.get("/static/*", async (c) => sendAsset(c, await staticAsset(c.req.path)));
  const endPreviews = addSourceRoutes(app, station, withSecret);
  app.post("/api/first-run", withSecret, async (c) => {
    await finish(await jsonBody(c, firstAnswers));
    endPreviews();
    return c.body(null, 204);
  });
  app.notFound((c) =>
    problemResponse(c, new AircheckError("not-found", "Open the link that the setup command printed"))
  );
  app.onError((error, c) => problemResponse(c, error));
  return app;
}
