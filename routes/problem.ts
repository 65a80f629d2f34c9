import { STATUS_CODES } from "node:http";
import { html } from "hono/html";
import { HTTPException } from "hono/http-exception";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import { AircheckError, type ErrorKind } from "../src/base/errors.ts";
import { log, redact } from "../src/base/log.ts";
import { isLocked } from "../src/state/database.ts";
import type { RequestContext } from "./context.ts";

const STATUS: Record<ErrorKind, ContentfulStatusCode> = {
  "invalid": 400,
  "unauthorized": 401,
  "forbidden": 403,
  "not-found": 404,
  "conflict": 409,
  "failed": 500,
  "busy": 503,
};

/** An RFC 9457 problem document, or a plain page for a browser. Headers already set on `c` are kept. */
export function problem(
  c: RequestContext,
  status: ContentfulStatusCode,
  detail: string,
  details: Readonly<Record<string, unknown>> = {},
): Response | Promise<Response> {
  const title = STATUS_CODES[status];
  c.header("Cache-Control", "no-store");
  if (c.req.header("Accept")?.includes("text/html")) {
    return c.html(
      html`
        <!DOCTYPE html>
        <html lang="en">
          <meta charset="utf-8">
          <meta name="viewport" content="width=device-width">
          <meta name="color-scheme" content="light dark">
          <title>${title}</title>
          <h1>${title}</h1>
          <p>${detail}</p>
          <p><a href="/">aircheck</a></p>
        </html>
      `,
      status,
    );
  }
  const body = JSON.stringify({ type: "about:blank", title, status, detail, ...details });
  return c.body(body, status, { "Content-Type": "application/problem+json" });
}

/** The answer to anything a route throws. */
export function problemResponse(c: RequestContext, error: Error): Response | Promise<Response> {
  if (error instanceof AircheckError) {
    if (error.kind === "busy") c.header("Retry-After", "5");
    return problem(c, STATUS[error.kind], redact(error.message), error.details);
  }
  if (isLocked(error)) {
    return problemResponse(c, new AircheckError("busy", "Another program has locked the state database"));
  }
  if (error instanceof HTTPException) return problem(c, error.status, error.message);
  if (!c.req.raw.signal.aborted) log.error(`${c.req.method} ${c.req.path} failed: ${error.stack}`);
  return problem(c, 500, "The server failed to answer; its log has the cause.");
}
