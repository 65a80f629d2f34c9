import { formatEntry } from "../../src/asrun/entry.ts";
import { parseOnAir } from "../../src/asrun/kept/on_air.ts";
import { AircheckError } from "../../src/base/errors.ts";
import type { Services } from "../../src/station/services.ts";
import * as z from "zod";
import { selfService } from "../access/guard.ts";
import type { App, RequestContext } from "../context.ts";
import { jsonBody } from "../json_body.ts";

/** Playout systems send what they can: JSON, a form, a line of text, or only a query. */
async function bodyOf(c: RequestContext): Promise<Record<string, unknown>> {
  const type = c.req.header("Content-Type") ?? "";
  if (type.startsWith("multipart/")) {
    return await c.req.parseBody().catch((cause) => {
      throw new AircheckError("invalid", "The request's body is not a whole form", { cause });
    });
  }
  const text = await c.req.text();
  if (text === "") return {};
  if (/json/i.test(type) || /^\s*\{\s*"/.test(text)) {
    return await jsonBody(c, z.record(z.string(), z.unknown()));
  }
  return /urlencoded/i.test(type) && /^\w+=/.test(text)
    ? Object.fromEntries(new URLSearchParams(text))
    : { text };
}

/** Where a playout system says what is on air. The token chooses the log, and allows nothing else. */
export function addOnAirRoute(app: App, { station, keptLogs }: Services): void {
  app.post("/api/channels/:id/logs/now", selfService, async (c) => {
    const id = c.req.param("id");
    const { token = "", ...fields } = { ...c.req.query(), ...await bodyOf(c) };
    const bearer = /^bearer +(\S+)/i.exec(c.req.header("Authorization") ?? "")?.[1];
    const log = keptLogs.logWithToken(id, bearer ?? String(token));
    const airing = await keptLogs.post(id, log, parseOnAir(fields, station.clock.nowMs(), station.calendar));
    if (airing.text === "") return c.body(null, 204);
    return c.json(formatEntry({ ...airing, log: log.name }, station.calendar.timeZone), 201);
  });
}
