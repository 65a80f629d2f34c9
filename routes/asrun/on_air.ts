import { Buffer, isUtf8 } from "node:buffer";
import { findEncoding } from "../../src/asrun/read/decode.ts";
import { formatEntry } from "../../src/asrun/entry.ts";
import { parseOnAir } from "../../src/asrun/kept/on_air.ts";
import { AircheckError } from "../../src/base/errors.ts";
import type { Services } from "../../src/station/services.ts";
import * as z from "zod";
import { selfService } from "../access/guard.ts";
import type { App, RequestContext } from "../context.ts";
import { jsonBody } from "../json_body.ts";

/** Programs on Windows send their own code page, and seldom say so. `raw` has a character for each byte. */
function decode(raw: string): string {
  // Without the line end, a last letter such as é would pass for UTF-8 that was cut short.
  const bytes = Buffer.from(`${raw}\n`, "latin1");
  const encoding = isUtf8(bytes) ? "utf-8" : findEncoding(bytes).encoding;
  return new TextDecoder(encoding).decode(bytes).slice(0, -1);
}

/** As `URLSearchParams`, which knows only UTF-8. */
function readForm(raw: string): Record<string, string> {
  const unescape = (text: string): string =>
    decode(
      text.replaceAll("+", " ").replace(
        /%([\da-f]{2})/gi,
        (_, hex) => String.fromCharCode(parseInt(hex, 16)),
      ),
    );
  const pairs = raw.matchAll(/([^&=]+)=?([^&]*)/g);
  return Object.fromEntries(pairs.map(([, name, value]) => [unescape(name), unescape(value)]));
}

/** Playout systems send what they can: JSON, a form, a line of text, or only a query. */
async function bodyOf(c: RequestContext): Promise<Record<string, unknown>> {
  const type = c.req.header("Content-Type") ?? "";
  if (type.startsWith("multipart/")) {
    return await c.req.parseBody().catch((cause) => {
      throw new AircheckError("invalid", "The request's body is not a whole form", { cause });
    });
  }
  const raw = Buffer.from(await c.req.arrayBuffer()).toString("latin1");
  const text = decode(raw);
  if (text === "") return {};
  if (/json/i.test(type) || /^\s*\{\s*"/.test(text)) {
    return await jsonBody(c, z.record(z.string(), z.unknown()));
  }
  return /urlencoded/i.test(type) && /^\w+=/.test(text) ? readForm(raw) : { text };
}

/** Where a playout system says what is on air. The token chooses the log, and allows nothing else. */
export function addOnAirRoute(app: App, { station, keptLogs }: Services): void {
  app.post("/api/channels/:id/logs/now", selfService, async (c) => {
    const id = c.req.param("id");
    const { token = "", ...fields } = { ...readForm(new URL(c.req.url).search.slice(1)), ...await bodyOf(c) };
    const bearer = /^bearer +(\S+)/i.exec(c.req.header("Authorization") ?? "")?.[1];
    const log = keptLogs.logWithToken(id, bearer ?? String(token));
    const airing = await keptLogs.post(id, log, parseOnAir(fields, station.clock.nowMs(), station.calendar));
    if (airing.text === "") return c.body(null, 204);
    return c.json(formatEntry({ ...airing, log: log.name }, station.calendar.timeZone), 201);
  });
}
