import * as z from "zod";
import { duration } from "../schema/fields.ts";
import { DAY_MS, SECOND_MS } from "../time/span.ts";

/** `[limits]`: what one client may take of the server. */
export function limitFields() {
  const count = z.int().min(1).max(1_000_000);
  return {
    limits: z.strictObject({
      streams: count.default(128).describe("How many streams one user or one signed link may have open."),
      address_streams: count.default(1024)
        .describe("The same for an address that has not signed in, which may be a whole office."),
      render_jobs: count.optional()
        .describe("How many of `render_jobs` one user, link or address may take. Default: three quarters."),
      stall_after: duration(SECOND_MS, 7 * DAY_MS).prefault("15m")
        .describe("A stream is closed if its client reads nothing for this long."),
    }).prefault({}).describe("Limits for each client. A request over a limit gets 429."),
  };
}
