import { STATUS_CODES } from "node:http";
import { html } from "hono/html";
import { HTTPException } from "hono/http-exception";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import { AircheckError, type ErrorKind } from "../src/base/errors.ts";
import { log, redact } from "../src/base/log.ts";
import { translate } from "../src/base/words/translate.ts";
import { isLocked } from "../src/state/database.ts";
import type { RequestContext } from "./context.ts";
import { answerLanguage } from "./language.ts";
import { stringifyTranslated } from "./translations.ts";

const STATUS: Record<ErrorKind, ContentfulStatusCode> = {
  "invalid": 400,
  "unauthorized": 401,
  "forbidden": 403,
  "not-found": 404,
  "conflict": 409,
  "failed": 500,
  "busy": 503,
};

const JAPANESE_TITLES: Partial<Record<ContentfulStatusCode, string>> = {
  400: "指定に誤りがあります",
  401: "サインインが必要です",
  403: "許可されていません",
  404: "見つかりません",
  429: "混み合っています",
  503: "現在利用できません",
};

/** An RFC 9457 problem document, or a plain page for a browser. Headers already set on `c` are kept. */
export function problem(
  c: RequestContext,
  status: ContentfulStatusCode,
  detail: string,
  details: Readonly<Record<string, unknown>> = {},
): Response | Promise<Response> {
  const title = STATUS_CODES[status];
  const language = answerLanguage(c);
  const localDetail = translate(detail, language);
  c.header("Cache-Control", "no-store");
  if (c.req.header("Accept")?.includes("text/html")) {
    const heading = language === "ja" ? JAPANESE_TITLES[status] ?? "エラー" : title;
    return c.html(
      html`
        <!DOCTYPE html>
        <html lang="${language}">
          <meta charset="utf-8">
          <meta name="viewport" content="width=device-width">
          <meta name="color-scheme" content="light dark">
          <title>${heading}</title>
          <h1>${heading}</h1>
          <p>${localDetail}</p>
          <p><a href="/">aircheck</a></p>
        </html>
      `,
      status,
    );
  }
  const local = localDetail !== detail && { local_detail: localDetail };
  const body = stringifyTranslated(
    { type: "about:blank", title, status, detail, ...local, ...details },
    language,
  );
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
