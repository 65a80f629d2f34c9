import type { Context, Hono } from "hono";
import type { Span } from "../src/time/span.ts";

/** What the server knows of a request, and what the guard has learnt about who sent it. */
export interface Env {
  Bindings: { readonly remoteAddr: Deno.NetAddr };
  Variables: { visitor?: unknown };
}

/** The application that routes are added to. */
export type App = Hono<Env>;

/** One request. */
export type RequestContext = Context<Env>;

/** What a request for audio asks for. */
export interface AudioUse {
  readonly channelId: string;
  readonly span: Span;
  readonly purpose: "listen" | "export";
}
