import { Buffer, isUtf8 } from "node:buffer";
import { getCookie } from "hono/cookie";
import { HTTPException } from "hono/http-exception";
import type { Grant } from "../../src/access/links.ts";
import { isSameSecret } from "../../src/access/secrets.ts";
import type { User } from "../../src/access/users.ts";
import { AircheckError } from "../../src/base/errors.ts";
import type { Services } from "../../src/station/services.ts";
import { formatInstant } from "../../src/time/format.ts";
import type { RequestContext, Visitor } from "../context.ts";
import { addressOf } from "./origin.ts";

/** The user with this name and password. Throws 401, or 429 after too many wrong ones. */
export async function checkPassword(
  c: RequestContext,
  { access, station }: Services,
  name: string,
  password: string,
): Promise<User> {
  const result = await access.signIn.check(addressOf(c, station.settings.server), name, password);
  if (result.outcome === "right") return result.user;
  if (result.outcome === "wrong") {
    throw new AircheckError("unauthorized", "The name or the password is wrong");
  }
  const seconds = Math.ceil(result.waitMs / 1000);
  c.header("Retry-After", String(seconds));
  throw new HTTPException(429, { message: `Too many wrong passwords. Try again in ${seconds} s.` });
}

/** RFC 7617. Old players send Latin-1 whatever the challenge says. */
function decodeBasic(credentials: string): [name: string, password: string] {
  const bytes = Buffer.from(credentials, "base64");
  const [name, ...rest] = bytes.toString(isUtf8(bytes) ? "utf8" : "latin1").split(":");
  return [name, rest.join(":")];
}

/** Who sent the request, by its Authorization header or its cookie. Wrong credentials throw. */
export async function identify(c: RequestContext, services: Services): Promise<Visitor> {
  const { server } = services.station.settings;
  const known = { address: addressOf(c, server), mayRead: true, mayExport: server.export };
  const { sessions } = services.access;
  const secret = getCookie(c, sessions.cookieName);
  const session = secret && sessions.find(secret);
  if (session) {
    const { user: account, isLocked } = session;
    return { ...known, user: account.name, via: "session", account, session, mayRead: !isLocked };
  }
  const [scheme, credentials = ""] = c.req.header("Authorization")?.split(/ +/) ?? [];
  if (scheme?.toLowerCase() === "basic") {
    const account = await checkPassword(c, services, ...decodeBasic(credentials));
    return { ...known, user: account.name, via: "basic", account };
  }
  if (scheme?.toLowerCase() === "bearer") {
    if (server.peer_tokens.some((token) => isSameSecret(token, credentials))) {
      return { ...known, user: "", via: "peer" };
    }
    // A peer may send its one token to every recorder, open ones too.
    // A log's token is judged by the one route that takes it. Its holder is a stranger everywhere.
    if (server.access === "users" && !c.req.path.endsWith("/logs/now")) {
      throw new AircheckError("unauthorized", "That token is not in server.peer_tokens");
    }
  }
  return { ...known, user: "", via: "anonymous", mayRead: server.access === "open" };
}

/** What a token grants, with its use noted. Throws if the link is no good, with the problem's `link` saying why. */
export function readGrant({ access, station }: Services, token: string): Grant {
  const grant = access.links.read(token);
  const fault = grant ? access.linkFault(grant) : "withdrawn";
  if (grant && !fault) {
    access.links.noteUse(grant);
    return grant;
  }
  const message = fault === "expired"
    ? `This link expired at ${formatInstant(grant!.expiresMs, station.calendar.timeZone)}`
    : fault === "unaired"
    ? "This link reaches past the time when it was made, which server.listener_links does not allow"
    : "This link is incomplete, or it has been withdrawn";
  throw new AircheckError("forbidden", message, { details: { link: fault } });
}

/** The visitor as the holder of a signed link. Throws if the link is no good. */
export function asLinkHolder({ address, mayExport }: Visitor, services: Services, token: string): Visitor {
  const grant = readGrant(services, token);
  const { name } = services.access.users.withId(grant.userId)!;
  return { user: name, via: "link", address, grant, mayRead: false, mayExport };
}
