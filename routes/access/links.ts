import * as z from "zod";
import { AircheckError } from "../../src/base/errors.ts";
import { duration } from "../../src/schema/fields.ts";
import type { Services } from "../../src/station/services.ts";
import { formatInstant, formatLocal } from "../../src/time/format.ts";
import { parseEnd, parseTime } from "../../src/time/parse.ts";
import { DAY_MS, SECOND_MS } from "../../src/time/span.ts";
import type { App } from "../context.ts";
import { jsonBody } from "../json_body.ts";
import { audit, listenersOnly } from "./guard.ts";
import { ownOrigin } from "./origin.ts";

/** A signed link as `/api/links` gives it. */
export interface LinkJson {
  readonly token: string;
  /** The clip of the whole span. */
  readonly url: string;
  /** The embedded player's page for it. */
  readonly embed_url: string;
  readonly expires: string;
}

const DEFAULT_LENGTH_MS = 7 * DAY_MS;

function requestSchema(
  longestMs: number,
): z.ZodType<{ channel: string; from: string; to: string; expires_in: number }> {
  const expires_in = duration(SECOND_MS, longestMs).default(Math.min(DEFAULT_LENGTH_MS, longestMs));
  return z.strictObject({ channel: z.string(), from: z.string(), to: z.string(), expires_in });
}

/** Making signed links, and withdrawing them all. */
export function addLinkRoutes(app: App, services: Services): void {
  const { access, station } = services;

  app.post("/api/links", listenersOnly, async (c) => {
    const visitor = c.get("visitor");
    if (!visitor.account) throw new AircheckError("unauthorized", "Sign in to make a signed link");
    const { server, timezone } = station.settings;
    const body = await jsonBody(c, requestSchema(server.max_link_length));
    const { id: channelId, calendar } = station.channel(body.channel);
    const fromMs = parseTime(body.from, calendar);
    const span = { fromMs, toMs: parseEnd(body.to, fromMs, calendar) };
    const expiresMs = Math.floor((station.clock.nowMs() + body.expires_in) / SECOND_MS) * SECOND_MS;
    const token = access.links.sign({ channelId, span, expiresMs, userId: visitor.account.id });
    const [from, to] = [fromMs, span.toMs].map((timeMs) => formatLocal(timeMs, timezone).replace("+", "%2B"));
    const rest = `${channelId}/${from}?to=${to}&token=${token}`;
    const origin = ownOrigin(c, server);
    const expires = formatInstant(expiresMs, timezone);
    access.trail.note(visitor, "link-create", `until ${expires}`, { channelId, span });
    const link: LinkJson = { token, url: `${origin}/${rest}`, embed_url: `${origin}/embed/${rest}`, expires };
    return c.json(link, 201);
  });

  app.delete("/api/links", (c) => {
    access.links.revokeAll();
    audit(c, services, "links-withdraw", "");
    return c.body(null, 204);
  });
}
