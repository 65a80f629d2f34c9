import type { RequestContext } from "../context.ts";
import type { ServerSettings } from "./origin.ts";

const POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; " +
  "media-src 'self' blob:; connect-src 'self'; font-src 'self'; worker-src 'self'; base-uri 'none'; " +
  "form-action 'self'";

const EXPOSED = ["Accept-Ranges", "Content-Range", "Content-Disposition", "Content-Location", "ETag"];

function allowedOrigin(c: RequestContext, { embed_origins }: ServerSettings): string | undefined {
  const origin = c.req.header("Origin");
  return embed_origins.includes("*") ? "*" : embed_origins.find((allowed) => allowed === origin);
}

/** Whether a browser sent the request. PowerShell calls itself Mozilla too, but names no language. */
export function isBrowser(c: RequestContext): boolean {
  return !!c.req.header("User-Agent")?.startsWith("Mozilla/") && !!c.req.header("Accept-Language");
}

/** Answers OPTIONS. Pages of the embed origins may read, and nothing more. */
export function preflight(c: RequestContext, server: ServerSettings): Response {
  if (!allowedOrigin(c, server)) return c.body(null, 204);
  return c.body(null, 204, {
    "Access-Control-Allow-Methods": "GET, HEAD",
    "Access-Control-Allow-Headers": "Authorization, Range, If-Range, If-Match, If-None-Match",
    "Access-Control-Allow-Private-Network": "true",
    "Access-Control-Max-Age": "600",
  });
}

/** Adds the security headers to the answer in place: `c.header` would copy the whole Response for each. */
export function addSecurityHeaders(c: RequestContext, server: ServerSettings): void {
  const { headers, status } = c.res;
  headers.set("X-Content-Type-Options", "nosniff");
  if (server.embed_origins.length > 0) {
    headers.append("Vary", "Origin");
    const origin = allowedOrigin(c, server);
    if (origin) {
      const own = [...headers.keys()].filter((name) => name.startsWith("aircheck-"));
      headers.set("Access-Control-Allow-Origin", origin);
      headers.set("Access-Control-Expose-Headers", [...EXPOSED, ...own].join(", "));
    }
  }
  if (!headers.has("Cache-Control")) headers.set("Cache-Control", "no-store");
  if (headers.get("Content-Type")?.startsWith("audio/")) return;
  headers.set("Referrer-Policy", "same-origin");
  if (!headers.has("Content-Security-Policy")) {
    const ancestors = c.req.path.startsWith("/embed/")
      ? ["'self'", ...server.embed_origins].join(" ")
      : "'none'";
    headers.set("Content-Security-Policy", `${POLICY}; frame-ancestors ${ancestors}`);
  }
  if (status === 401) {
    // A browser would meet Basic with a dialog of its own, and keep the password where no lock or sign-out reaches.
    headers.set("WWW-Authenticate", `${isBrowser(c) ? "Cookie" : "Basic"} realm="aircheck", charset="UTF-8"`);
  }
}
