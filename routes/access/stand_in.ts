import type { MiddlewareHandler } from "hono";
import { AircheckError } from "../../src/base/errors.ts";
import type { Station } from "../../src/station/station.ts";
import type { Env, RequestContext } from "../context.ts";

/** These answer from the database. A "not found" would make a podcast client drop its episodes. */
const STORED = /^\/(dist\/|api\/(spots|cut-lists|merge$))/;
/** Its token is in the settings, and its entry goes to a file. A playout system sends each one once. */
const ON_AIR = /^\/api\/channels\/[^/]+\/logs\/now$/;

function needsDatabase({ req }: RequestContext, { settings }: Station): boolean {
  if (/^basic /i.test(req.header("Authorization") ?? "")) return true;
  if (!["GET", "HEAD", "OPTIONS"].includes(req.method)) return !ON_AIR.test(req.path);
  const isSignedLink = settings.server.access === "users" && !!req.query("token");
  return isSignedLink || STORED.test(req.path) || !!req.query("spot");
}

/** Without the state database no password is checked, no change kept and nothing stored found. None is pretended. */
export function refuseOnStandIn(station: Station): MiddlewareHandler<Env> {
  return (c, next) => {
    if (!station.hasStandIn || !needsDatabase(c, station)) return next();
    throw new AircheckError("busy", "The state database cannot be used now. Recording goes on.");
  };
}
