import { deleteCookie, setCookie } from "hono/cookie";
import * as z from "zod";
import { hashPassword } from "../../src/access/password.ts";
import { isSameSecret } from "../../src/access/secrets.ts";
import type { Session } from "../../src/access/sessions.ts";
import type { Role, User } from "../../src/access/users.ts";
import { AircheckError } from "../../src/base/errors.ts";
import type { Services } from "../../src/station/services.ts";
import type { App, RequestContext } from "../context.ts";
import { jsonBody } from "../json_body.ts";
import { audit, selfService } from "./guard.ts";
import { checkPassword } from "./identify.ts";
import { ownOrigin } from "./origin.ts";

/** What `/api/session` tells a page about its visitor. */
export interface SessionJson {
  readonly user: { readonly name: string; readonly role: Role } | null;
  readonly locked: boolean;
  readonly access: "open" | "users";
  /** Whether downloads are allowed. */
  readonly export: boolean;
  /** False until the first admin has been made. */
  readonly has_admin: boolean;
}

/** The longest that browsers keep a cookie. The server ends an unused session by itself. */
const COOKIE_SECONDS = 400 * 86_400;

const credentials = z.strictObject({ name: z.string(), password: z.string() });

function describe(c: RequestContext, { access, station }: Services): SessionJson {
  const { account, session, mayExport } = c.get("visitor");
  return {
    user: account ? { name: account.name, role: account.role } : null,
    locked: session?.isLocked ?? false,
    access: station.settings.server.access,
    export: mayExport,
    has_admin: access.users.countAdmins() > 0,
  };
}

/** Gives the browser a new session as `user`, in place of any that it has. */
export function openSession(c: RequestContext, { access, station }: Services, user: User): void {
  const visitor = c.get("visitor");
  const secret = access.sessions.open(user.id);
  if (visitor.session) access.sessions.close(visitor.session);
  setCookie(c, access.sessions.cookieName, secret, {
    httpOnly: true,
    sameSite: "Lax",
    secure: ownOrigin(c, station.settings.server).startsWith("https:"),
    maxAge: COOKIE_SECONDS,
  });
  const session = access.sessions.find(secret);
  c.set("visitor", { ...visitor, user: user.name, via: "session", account: user, session, mayRead: true });
}

function ownSession(c: RequestContext): Session {
  const { session } = c.get("visitor");
  if (session) return session;
  throw new AircheckError("unauthorized", "Sign in to do this");
}

/** A 403 and not a 401, since the visitor is still signed in. */
async function confirmPassword(c: RequestContext, services: Services, password: string): Promise<User> {
  try {
    return await checkPassword(c, services, ownSession(c).user.name, password);
  } catch (cause) {
    const isWrong = cause instanceof AircheckError && cause.kind === "unauthorized" &&
      c.get("visitor").session;
    throw isWrong ? new AircheckError("forbidden", "The password is wrong", { cause }) : cause;
  }
}

function checkSetupSecret({ access }: Services, secret: string): void {
  if (access.users.countAdmins() > 0) {
    throw new AircheckError("conflict", "There is an admin already: sign in");
  }
  if (access.setupSecret && isSameSecret(secret, access.setupSecret)) return;
  throw new AircheckError("forbidden", "This is not the link that the server printed at its latest start");
}

/** Signing in and out, the lock, one's own password, and the first admin. */
export function addSessionRoutes(app: App, services: Services): void {
  const { access, station } = services;

  app.get("/api/session", (c) => c.json(describe(c, services)));

  app.post("/api/session", selfService, async (c) => {
    const { name, password } = await jsonBody(c, credentials);
    openSession(c, services, await checkPassword(c, services, name, password));
    audit(c, services, "sign-in", "");
    return c.json(describe(c, services));
  });

  app.delete("/api/session", selfService, (c) => {
    access.sessions.close(ownSession(c));
    deleteCookie(c, access.sessions.cookieName);
    audit(c, services, "sign-out", "");
    return c.body(null, 204);
  });

  app.post("/api/session/lock", selfService, (c) => {
    access.sessions.setLocked(ownSession(c), true);
    audit(c, services, "lock", "");
    return c.body(null, 204);
  });

  app.post("/api/session/unlock", selfService, async (c) => {
    const session = ownSession(c);
    const { password } = await jsonBody(c, credentials.pick({ password: true }));
    await confirmPassword(c, services, password);
    access.sessions.setLocked(session, false);
    audit(c, services, "unlock", "");
    return c.body(null, 204);
  });

  app.put("/api/session/password", selfService, async (c) => {
    ownSession(c);
    const body = await jsonBody(c, z.strictObject({ password: z.string(), new_password: z.string() }));
    const user = await confirmPassword(c, services, body.password);
    access.users.setPassword(user, await hashPassword(body.new_password));
    openSession(c, services, user);
    audit(c, services, "user-password", user.name);
    return c.body(null, 204);
  });

  app.post("/api/setup", selfService, async (c) => {
    const { secret, name, password } = await jsonBody(c, credentials.extend({ secret: z.string() }));
    checkSetupSecret(services, secret);
    const passwordHash = await hashPassword(password);
    // Another request may have used the link while the password was hashed.
    checkSetupSecret(services, secret);
    const user = access.users.add(name, "admin", passwordHash, station.clock.nowMs());
    access.setupSecret = undefined;
    openSession(c, services, user);
    audit(c, services, "user-add", `${user.name} (admin)`);
    return c.json(describe(c, services), 201);
  });
}
