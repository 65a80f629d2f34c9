import type { MiddlewareHandler, Next } from "hono";
import { bodyLimit } from "hono/body-limit";
import { HTTPException } from "hono/http-exception";
import { matchedRoutes } from "hono/route";
import { covers } from "../../src/access/links.ts";
import { AircheckError } from "../../src/base/errors.ts";
import type { Services } from "../../src/station/services.ts";
import { refusedLinkPage } from "../client/sponsor_page.ts";
import type { App, AudioUse, Env, RequestContext } from "../context.ts";
import { problemResponse } from "../problem.ts";
import { addSecurityHeaders, isBrowser, preflight } from "./headers.ts";
import { hideInternals } from "./hide_internals.ts";
import { asLinkHolder, identify } from "./identify.ts";
import { checkLinkScope, outsideGrant } from "./link_scope.ts";
import { checkHost, checkSameOrigin } from "./origin.ts";

/** What anyone may read. The addresses under /dist/ are secrets themselves. */
const PUBLIC_PATH =
  /^\/(?:(?:static|dist)\/|(?:embed\.js|favicon\.ico|healthz|api\/session|app\/(?:sign-in|setup))$)/;

/** A locked screen must still ring. */
const READABLE_WHILE_LOCKED = "/api/alarms";

const limitBody = bodyLimit({
  maxSize: 1_000_000,
  onError(): never {
    throw new HTTPException(413, { message: "A request's body may be 1 MB at most" });
  },
});

/** Whether the visitor may hear every channel and read what is known of it. */
export function mayRead(c: RequestContext): boolean {
  return c.get("visitor").mayRead;
}

/** Whether the visitor is an admin whose screen is not locked. */
export function isAdmin(c: RequestContext): boolean {
  return mayRead(c) && c.get("visitor").account?.role === "admin";
}

/** The visitor's user name; empty if they have not signed in. */
export function visitorName(c: RequestContext): string {
  return c.get("visitor").user;
}

function refusal(c: RequestContext, needs: "a user" | "an admin"): Error {
  const { session, via } = c.get("visitor");
  if (session?.isLocked) return new HTTPException(423, { message: "The screen is locked" });
  if (via === "anonymous") return new AircheckError("unauthorized", `Sign in as ${needs} to do this`);
  return new AircheckError("forbidden", `Only ${needs} may do this`);
}

/** Throws where downloads are turned off. */
export function checkExport(c: RequestContext): void {
  if (c.get("visitor").mayExport) return;
  throw new AircheckError("forbidden", "Downloads are turned off on this server (server.export)");
}

/** Lets only an admin through. The guard does so by itself for every method but GET, HEAD and OPTIONS. */
export const adminOnly: MiddlewareHandler<Env> = (c, next) => {
  if (!isAdmin(c)) throw refusal(c, "an admin");
  return next();
};

/** Lets any listener through, whatever the method. A peer's token is for reading only. */
export const listenersOnly: MiddlewareHandler<Env> = (c, next) => {
  if (!mayRead(c) || c.get("visitor").via === "peer") throw refusal(c, "a user");
  return next();
};

/** Lets any listener through where downloads are allowed. For a POST that changes nothing. */
export const exportersOnly: MiddlewareHandler<Env> = (c, next) =>
  listenersOnly(c, () => {
    checkExport(c);
    return next();
  });

/** Marks a route that asks for a password or a secret itself, or acts only on the visitor's own session. */
export const selfService: MiddlewareHandler<Env> = (_c, next) => next();

/** Marks a route that takes a file as its body, and limits the size itself. */
export const takesUpload: MiddlewareHandler<Env> = (_c, next) => next();

/** A route that carries one of these has said who may use it. Any other change needs an admin. */
const OWN_RULES: readonly unknown[] = [listenersOnly, exportersOnly, selfService];

/** Throws unless this visitor may have this audio, and notes the use in the audit trail. */
export function admitAudio(c: RequestContext, { access, station }: Services, use: AudioUse): void {
  const visitor = c.get("visitor");
  if (visitor.grant) {
    if (!covers(visitor.grant, use.channelId, use.span)) throw outsideGrant(visitor.grant, station);
    c.set("isWithinGrant", true);
  } else if (!visitor.mayRead) throw refusal(c, "a user");
  if (use.purpose === "export") checkExport(c);
  if (c.req.method !== "HEAD") access.trail.noteAudio(visitor, use);
}

/** Notes a change or an export in the audit trail. `action` is a kebab-case word such as `recording-stop`. */
export function audit(c: RequestContext, { access }: Services, action: string, detail: string): void {
  access.trail.note(c.get("visitor"), action, detail);
}

async function admitChange(c: RequestContext, next: Next): Promise<void> {
  checkSameOrigin(c);
  const hasOwnRule = matchedRoutes(c).some(({ handler }) => OWN_RULES.includes(handler));
  if (!hasOwnRule && !isAdmin(c)) throw refusal(c, "an admin");
  await (matchedRoutes(c).some(({ handler }) => handler === takesUpload) ? next() : limitBody(c, next));
}

async function admitLink(c: RequestContext, services: Services, token: string, next: Next): Promise<void> {
  const visitor = asLinkHolder(c.get("visitor"), services, token);
  c.set("visitor", visitor);
  c.set("isWithinGrant", checkLinkScope(c, visitor.grant!, services.station));
  await next();
  if (c.get("isWithinGrant") || c.error) return;
  // The route never said which span it gives, so its answer must not go out.
  await c.res.body?.cancel();
  // Emptying it first drops its headers. The refusal cannot be made while it is empty.
  c.res = undefined;
  c.res = new Response();
  throw outsideGrant(visitor.grant!, services.station);
}

/** A read by someone who has not signed in under `access = "users"`, or whose screen is locked. */
async function admitStranger(c: RequestContext, services: Services, next: Next): Promise<void> {
  const { path } = c.req;
  if (PUBLIC_PATH.test(path)) {
    await next();
    if (!(c.error instanceof AircheckError && c.error.kind === "not-found")) return;
    // An unknown file falls through to the audio routes, whose refusal lists the channels.
    throw new AircheckError("not-found", `There is nothing at ${path}`);
  }
  if (path === READABLE_WHILE_LOCKED && c.get("visitor").session) return next();
  const token = c.req.query("token");
  if (token) return admitLink(c, services, token, next);
  const isPage = isBrowser(c) && c.req.header("Accept")?.includes("text/html") &&
    !/^\/(embed|app\/shared)\//.test(path);
  if (!isPage) throw refusal(c, "a user");
  const { pathname, search } = new URL(c.req.url);
  c.res = c.redirect(`/app/sign-in?next=${encodeURIComponent(pathname + search)}`, 303);
}

/** Runs before every route, and refuses whatever has not been allowed by name. */
export function addGuard(app: App, services: Services): void {
  app.use(async (c, next) => {
    const { server } = services.station.settings;
    const { method } = c.req;
    try {
      checkHost(c, server);
      c.set("visitor", await identify(c, services));
      if (method === "OPTIONS") c.res = preflight(c, server);
      else if (method !== "GET" && method !== "HEAD") await admitChange(c, next);
      else await (mayRead(c) ? next() : admitStranger(c, services, next));
    } catch (error) {
      c.error = error as Error;
      c.res = await problemResponse(c, c.error);
    }
    if (c.error && c.req.path.startsWith("/app/shared/") && c.req.header("Accept")?.includes("text/html")) {
      c.res = await refusedLinkPage(c, services.station, c.error);
    }
    await hideInternals(c, services.station);
    addSecurityHeaders(c, server);
  });
}
