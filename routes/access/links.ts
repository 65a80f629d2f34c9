import * as z from "zod";
import { reachesTooFar } from "../../src/access/link_standing.ts";
import type { Grant, ListedLink } from "../../src/access/links.ts";
import { openStreamsOf } from "../../src/access/open_streams.ts";
import type { Session } from "../../src/access/sessions.ts";
import { AircheckError } from "../../src/base/errors.ts";
import { tidyTitle } from "../../src/playback/clip_title.ts";
import { duration } from "../../src/schema/fields.ts";
import type { Services } from "../../src/station/services.ts";
import { formatInstant, formatLocal, formatSpan } from "../../src/time/format.ts";
import { parseEnd, parseTime } from "../../src/time/parse.ts";
import { DAY_MS, SECOND_MS } from "../../src/time/span.ts";
import type { App, RequestContext } from "../context.ts";
import { jsonBody } from "../json_body.ts";
import { adminOnly, audit, listenersOnly } from "./guard.ts";
import { ownOrigin } from "./origin.ts";

/** What every new link has. */
export interface SharedJson {
  readonly id: string;
  readonly token: string;
  /** The page to send to someone with no account. */
  readonly page_url: string;
  readonly expires: string;
}

/** A signed link as `POST /api/links` gives it. */
export interface LinkJson extends SharedJson {
  /** The clip of the whole span. */
  readonly url: string;
  /** The embedded player's page for it. */
  readonly embed_url: string;
}

/** A link as `GET /api/links` lists it. The token is not kept, so it is not here. */
export interface ListedLinkJson extends Pick<ListedLink, "id" | "user" | "title"> {
  readonly kind: "clip" | "report";
  readonly channel: string;
  readonly from: string;
  readonly to: string;
  readonly made: string;
  readonly expires: string;
  readonly last_used: string | null;
}

const DEFAULT_LENGTH_MS = 7 * DAY_MS;

/** The `expires_in` of a request for a link. */
export function expiryField({ station }: Services): z.ZodType<number, string | number | undefined> {
  const longestMs = station.settings.server.max_link_length;
  return duration(SECOND_MS, longestMs).default(Math.min(DEFAULT_LENGTH_MS, longestMs));
}

/** The user in whose name a link would be made. */
export function makerOf(c: RequestContext): Session["user"] {
  const { account } = c.get("visitor");
  if (account) return account;
  throw new AircheckError("unauthorized", "Sign in to make a signed link");
}

/** Makes a link in the visitor's name, and notes it in the audit trail. */
export function makeLink(
  c: RequestContext,
  { access, station }: Services,
  { lengthMs, ...wanted }: Pick<Grant, "channelId" | "span" | "clips" | "title"> & { lengthMs: number },
  report?: unknown,
): SharedJson {
  const { server, timezone } = station.settings;
  const expiresMs = Math.floor((station.clock.nowMs() + lengthMs) / SECOND_MS) * SECOND_MS;
  const { id, token } = access.links.make({ ...wanted, expiresMs, userId: makerOf(c).id }, report);
  const expires = formatInstant(expiresMs, timezone);
  const { channelId, span } = wanted;
  access.trail.note(c.get("visitor"), "link-create", `until ${expires}`, { channelId, span });
  return { id, token, page_url: `${ownOrigin(c, server)}/app/shared/${channelId}?token=${token}`, expires };
}

function describe(link: ListedLink, timeZone: string): ListedLinkJson {
  const { id, user, title, channelId, span, usedMs } = link;
  return {
    id,
    kind: link.isReport ? "report" : "clip",
    user,
    title,
    channel: channelId,
    ...formatSpan(span, timeZone),
    made: formatInstant(link.madeMs, timeZone),
    expires: formatInstant(link.expiresMs, timeZone),
    last_used: usedMs === undefined ? null : formatInstant(usedMs, timeZone),
  };
}

/** Making, listing and withdrawing signed links. */
export function addLinkRoutes(app: App, services: Services): void {
  const { access: { links }, station } = services;

  app.post("/api/links", listenersOnly, async (c) => {
    const { role } = makerOf(c);
    const { server, timezone } = station.settings;
    const text = z.string();
    const body = await jsonBody(
      c,
      z.strictObject({
        channel: text,
        from: text,
        to: text,
        title: text.optional(),
        expires_in: expiryField(services),
      }),
    );
    const { id: channelId, calendar } = station.channel(body.channel);
    const fromMs = parseTime(body.from, calendar);
    const span = { fromMs, toMs: parseEnd(body.to, fromMs, calendar) };
    if (reachesTooFar(server.listener_links, role, span.toMs, station.clock.nowMs())) {
      throw new AircheckError(
        "forbidden",
        "A listener may share only audio that has aired (server.listener_links): end the span earlier, or ask an admin",
        { details: { link: "unaired" } },
      );
    }
    const title = tidyTitle(body.title) ?? "";
    const link = makeLink(c, services, { channelId, span, title, lengthMs: body.expires_in });
    const [from, to] = [fromMs, span.toMs].map((timeMs) => formatLocal(timeMs, timezone).replace("+", "%2B"));
    const rest = `${channelId}/${from}?to=${to}&token=${link.token}`;
    const origin = ownOrigin(c, server);
    return c.json<LinkJson>({ ...link, url: `${origin}/${rest}`, embed_url: `${origin}/embed/${rest}` }, 201);
  });

  app.get(
    "/api/links",
    adminOnly,
    (c) => c.json({ links: links.list().map((link) => describe(link, station.calendar.timeZone)) }),
  );

  app.delete("/api/links/:link", (c) => {
    const link = links.list().find(({ id }) => id === c.req.param("link"));
    if (!link) throw new AircheckError("not-found", "There is no such link: it may have ended already");
    const { id, user, title, channelId, span } = link;
    links.withdraw(id);
    services.access.trail.note(c.get("visitor"), "link-withdraw", `${user}: ${title || id}`, {
      channelId,
      span,
    });
    return c.body(null, 204);
  });

  app.delete("/api/links", (c) => {
    links.revokeAll();
    openStreamsOf(station).end(({ grant }) => !!grant);
    audit(c, services, "links-withdraw", "");
    return c.body(null, 204);
  });
}
