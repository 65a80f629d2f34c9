import type { MiddlewareHandler } from "hono";
import { AircheckError } from "../../src/base/errors.ts";
import type { Station } from "../../src/station/station.ts";
import type { Env } from "../context.ts";

/** Without the state database no password can be checked and no change can be kept, so neither is pretended. */
export function refuseOnStandIn(station: Station): MiddlewareHandler<Env> {
  return (c, next) => {
    if (!station.hasStandIn) return next();
    const isRead = ["GET", "HEAD", "OPTIONS"].includes(c.req.method);
    if (isRead && !/^basic /i.test(c.req.header("Authorization") ?? "")) return next();
    throw new AircheckError("busy", "The state database cannot be used now. Recording goes on.");
  };
}
