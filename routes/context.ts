import type { Context, Hono } from "hono";
import type { Actor } from "../src/access/audit_table.ts";
import type { Grant } from "../src/access/links.ts";
import type { Session } from "../src/access/sessions.ts";
import type { Station } from "../src/station/station.ts";

export type { AudioUse } from "../src/access/audit_trail.ts";

/** Who sent a request, and what they may do. */
export interface Visitor extends Actor {
  /** Absent for a peer, a link and someone who has not signed in. */
  readonly account?: Session["user"];
  readonly session?: Session;
  /** What their signed link is good for. */
  readonly grant?: Grant;
  /** They may hear every channel and read what is known of it. */
  readonly mayRead: boolean;
  readonly mayExport: boolean;
}

/** What the server knows of a request, and what the guard has learnt about who sent it. */
export interface Env {
  Bindings: { readonly remoteAddr: Deno.NetAddr; readonly completed?: Promise<void> };
  Variables: {
    visitor: Visitor;
    station: Station;
    /** The request has been checked against the span of its signed link. */
    isWithinGrant?: boolean;
  };
}

/** The application that routes are added to. */
export type App = Hono<Env>;

/** One request. */
export type RequestContext = Context<Env>;
