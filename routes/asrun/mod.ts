import { etag } from "hono/etag";
import { type EntryJson, formatEntry, formatProblem, type LogProblem } from "../../src/asrun/entry.ts";
import type { Findings, LogQuery } from "../../src/asrun/library.ts";
import { parseDays, parseSearch } from "../../src/asrun/query.ts";
import { AircheckError } from "../../src/base/errors.ts";
import { type NoteJson, searchNotes } from "../../src/station/notes.ts";
import { logsOf } from "../../src/station/asrun.ts";
import type { Services } from "../../src/station/services.ts";
import type { Channel } from "../../src/timeline/channel.ts";
import type { App, RequestContext } from "../context.ts";
import { addOnAirRoute } from "./on_air.ts";
import { addProofRoutes } from "./proof.ts";
import { addSkimRoutes, logQueryOf } from "./skim.ts";

/** A log as `/api/logs` lists it. */
export interface LogJson {
  readonly channel: string;
  readonly name: string;
}

/** What a search answers. `total` counts the matches past the limit too. */
export interface SearchJson {
  readonly total: number;
  readonly entries: readonly EntryJson[];
  /** The notes and holds that match. They are not among `entries`, since they did not air. */
  readonly notes: readonly NoteJson[];
  readonly problems: readonly LogProblem[];
}

const DEFAULT_LIMIT = 1000;
const MAX_LIMIT = 10_000;

function searchOf(c: RequestContext): LogQuery {
  return { ...logQueryOf(c), text: parseSearch(c.req.query("q")) };
}

function limitOf(c: RequestContext): number {
  const limit = Number(c.req.query("limit") ?? DEFAULT_LIMIT);
  if (Number.isInteger(limit) && limit >= 1 && limit <= MAX_LIMIT) return limit;
  throw new AircheckError("invalid", `limit must be a whole number from 1 to ${MAX_LIMIT}`);
}

function formatEntries({ entries }: Findings, { calendar }: Channel): EntryJson[] {
  return entries.map((entry) => formatEntry(entry, calendar.timeZone));
}

/** A channel's as-run logs: a day's entries, searches, and proof of airing. */
export function addAsrunRoutes(app: App, services: Services): void {
  const { station, asrun } = services;
  const channelOf = (c: RequestContext): Channel => station.channel(c.req.param("id")!);
  const findDay = (c: RequestContext, limit?: number): Promise<Findings> =>
    asrun.find(channelOf(c).id, { ...parseDays(c.req.param("date")!), log: c.req.query("log"), limit });

  addOnAirRoute(app, services);
  addSkimRoutes(app, services);
  addProofRoutes(app, services);

  app.get("/api/logs", (c) =>
    c.json<LogJson[]>(
      Object.keys(station.settings.channels).flatMap((channel) =>
        logsOf(station, channel).map(({ name }) => ({ channel, name }))
      ),
    ));

  app.get("/api/channels/:id/logs/search", async (c) => {
    const channel = channelOf(c);
    const found = await asrun.find(channel.id, { ...searchOf(c), limit: limitOf(c) });
    return c.json<SearchJson>({
      total: found.total,
      entries: formatEntries(found, channel),
      notes: c.req.query("log")
        ? []
        : (await searchNotes(station, channel.id, searchOf(c))).slice(0, limitOf(c)),
      problems: found.problems,
    });
  });

  app.get("/api/channels/:id/logs/:date", etag(), async (c) => {
    const found = await findDay(c);
    const errors = found.problems.filter(({ level }) => level === "error");
    // An empty list would say that nothing aired.
    if (found.total === 0 && errors.length > 0) {
      throw new AircheckError("conflict", errors.map(formatProblem).join("\n"), {
        details: { problems: found.problems },
      });
    }
    c.header("Aircheck-Log-Problems", String(found.problems.length));
    c.header("Cache-Control", "private, no-cache");
    return c.json(formatEntries(found, channelOf(c)));
  });

  app.get("/api/channels/:id/logs/:date/problems", async (c) => c.json((await findDay(c, 0)).problems));
}
