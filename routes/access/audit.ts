import * as z from "zod";
import {
  type AuditEntry,
  type AuditFilter,
  readEntries,
  storedActions,
} from "../../src/access/audit_table.ts";
import { formatCsv } from "../../src/files/csv.ts";
import { validate } from "../../src/schema/validate.ts";
import type { Services } from "../../src/station/services.ts";
import type { Station } from "../../src/station/station.ts";
import { daySpan } from "../../src/time/broadcast_day.ts";
import { sleep } from "../../src/time/clock.ts";
import { formatInstant, formatSpan } from "../../src/time/format.ts";
import { isBareDate, parseDate, parseTime } from "../../src/time/parse.ts";
import { attachment } from "../byte_range.ts";
import type { App, RequestContext } from "../context.ts";
import { adminOnly, audit } from "./guard.ts";

/** One line of the audit trail. `from` and `to` are the span of audio that it concerns. */
export interface AuditEntryJson extends Pick<AuditEntry, "user" | "via" | "address" | "action" | "detail"> {
  readonly id: number;
  readonly time: string;
  readonly channel: string | null;
  readonly from: string | null;
  readonly to: string | null;
}

/** What `/api/audit` answers. */
export interface AuditJson {
  readonly entries: readonly AuditEntryJson[];
  /** Pass it as `before` for the older entries; null if there are none. */
  readonly next: number | null;
  /** Every action that the trail has entries for. */
  readonly actions: readonly string[];
}

const COLUMNS = ["time", "user", "via", "address", "action", "channel", "from", "to", "detail"] as const;
const MAX_LIMIT = 1000;

const query = z.object({
  from: z.string().optional(),
  to: z.string().optional(),
  action: z.string().optional(),
  search: z.string().optional(),
  before: z.coerce.number().int().optional(),
  limit: z.coerce.number().int().min(1).max(MAX_LIMIT).default(100),
});

function filterOf(c: RequestContext, { calendar }: Station): AuditFilter {
  const { from, to, action, search, before, limit } = validate(query, c.req.query(), "The query");
  const endOf = (text: string): number =>
    isBareDate(text) ? daySpan(parseDate(text), calendar).toMs : parseTime(text, calendar);
  return {
    fromMs: from ? parseTime(from, calendar) : undefined,
    toMs: to ? endOf(to) : undefined,
    action: action || undefined,
    search: search?.trim() || undefined,
    beforeId: before,
    limit,
  };
}

function describe({ id, timeMs, channelId, span, ...rest }: AuditEntry, timeZone: string): AuditEntryJson {
  const heard = span ? formatSpan(span, timeZone) : { from: null, to: null };
  return { id: id!, time: formatInstant(timeMs, timeZone), ...rest, channel: channelId ?? null, ...heard };
}

/** A page at a time, with a pause between, so that a year's trail neither fills the memory nor holds up listeners. */
async function* csvChunks({ database, calendar }: Station, filter: AuditFilter): AsyncGenerator<string> {
  yield formatCsv([COLUMNS]);
  let entries = readEntries(database, { ...filter, limit: MAX_LIMIT });
  while (entries.length > 0) {
    const rows = entries.map((entry) => describe(entry, calendar.timeZone));
    yield formatCsv(rows.map((row) => COLUMNS.map((column) => row[column]))).replace(/^\uFEFF/, "");
    await sleep(0);
    entries = readEntries(database, { ...filter, limit: MAX_LIMIT, beforeId: entries.at(-1)!.id });
  }
}

/** The audit trail, as JSON and as CSV. */
export function addAuditRoutes(app: App, services: Services): void {
  const { access, station } = services;

  app.get("/api/audit", adminOnly, (c) => {
    const filter = filterOf(c, station);
    access.trail.flush();
    const found = readEntries(station.database, { ...filter, limit: filter.limit + 1 });
    const entries = found.slice(0, filter.limit).map((entry) => describe(entry, station.calendar.timeZone));
    const next = found.length > filter.limit ? entries.at(-1)!.id : null;
    return c.json({ entries, next, actions: storedActions(station.database) } satisfies AuditJson);
  });

  app.get("/api/audit.csv", adminOnly, (c) => {
    const filter = filterOf(c, station);
    audit(c, services, "audit-export", new URL(c.req.url).search.slice(1));
    return c.body(ReadableStream.from(csvChunks(station, filter)).pipeThrough(new TextEncoderStream()), 200, {
      "Content-Type": "text/csv; charset=utf-8",
      "Content-Disposition": attachment("audit.csv"),
    });
  });
}
