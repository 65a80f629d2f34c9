// Whether a link still holds. Each request asks this, and so does the watch over open streams.
import { SECOND_MS } from "../time/span.ts";
import type { Grant, Links } from "./links.ts";
import type { Role, Users } from "./users.ts";

/** Why a link is no good. `unaired`: it reaches into the future, which its maker may not share. */
export type LinkFault = "withdrawn" | "expired" | "unaired";

/** What a link is judged by. */
export interface LinkRules {
  readonly users: Users;
  readonly links: Links;
  readonly nowMs: number;
  readonly listenerLinks: "any" | "aired";
}

/** Whether `server.listener_links` forbids a link that is made at `madeMs` and ends at `toMs`. */
export function reachesTooFar(
  rule: LinkRules["listenerLinks"],
  role: Role,
  toMs: number,
  madeMs: number,
): boolean {
  return rule === "aired" && role !== "admin" && toMs > madeMs + SECOND_MS;
}

/** Undefined while the link holds. */
export function faultOf(
  grant: Grant,
  { users, links, nowMs, listenerLinks }: LinkRules,
): LinkFault | undefined {
  const maker = users.withId(grant.userId);
  if (!maker || links.isWithdrawn(grant)) return "withdrawn";
  if (nowMs >= grant.expiresMs) return "expired";
  const endMs = (grant.clips ?? [grant.span]).reduce((last, { toMs }) => Math.max(last, toMs), -Infinity);
  return reachesTooFar(listenerLinks, maker.role, endMs, grant.madeMs) ? "unaired" : undefined;
}
