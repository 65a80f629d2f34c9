// What a server and its peer stores agree on. A channel is offered as one flat folder of recordings.
import * as z from "zod";
import type { StoreStat } from "./store.ts";

/** The answer of `GET /api/channels/{id}/files`. */
export const peerListingSchema = z.object({
  version: z.literal(1),
  /** The zone that the names are in. */
  timezone: z.string(),
  // The reader will use the name as a path on its own disk.
  files: z.array(z.string().regex(/^[^./\\\0][^/\\\0]*$/)),
  /** The spans for which the list may lack recordings, and why. */
  outages: z.array(z.object({ from_ms: z.number(), to_ms: z.number(), reason: z.string() })).optional(),
});

/** A channel's recordings, by name. */
export type PeerListing = z.output<typeof peerListingSchema>;

/** The headers that carry a `StoreStat`. `Last-Modified` has whole seconds only, and proxies drop lengths. */
export function statHeaders({ size, modifiedMs, identity }: StoreStat): Record<string, string> {
  return {
    "Aircheck-Size": String(size),
    "Aircheck-Modified-Ms": String(modifiedMs),
    ...(identity && { "Aircheck-Identity": identity }),
  };
}

/** The reverse of `statHeaders`. Undefined for an answer that is not from aircheck. */
export function statOfHeaders(headers: Headers): StoreStat | undefined {
  const [size, modifiedMs] = ["Size", "Modified-Ms"].map((name) => +(headers.get(`Aircheck-${name}`) ?? NaN));
  const identity = headers.get("Aircheck-Identity") ?? undefined;
  return size >= 0 && Number.isFinite(modifiedMs) ? { size, modifiedMs, identity } : undefined;
}
