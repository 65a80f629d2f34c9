import { etag } from "hono/etag";
import { type EntryJson, formatEntry, formatProblem, type LogProblem } from "../../src/asrun/entry.ts";
import type { Findings, LogQuery } from "../../src/asrun/library.ts";
import { formatProofCsv, hearDays, MAX_PROOF_ROWS, prove } from "../../src/asrun/proof.ts";
import { parseDays, parseSearch } from "../../src/asrun/query.ts";
import { AircheckError } from "../../src/base/errors.ts";
import { safeName } from "../../src/files/safe_name.ts";
import { type NoteJson, searchNotes } from "../../src/station/notes.ts";
import { logsOf } from "../../src/station/asrun.ts";
import type { Services } from "../../src/station/services.ts";
import type { Channel } from "../../src/timeline/channel.ts";
import { audit } from "../access/guard.ts";
import { ownOrigin } from "../access/origin.ts";
import { attachment } from "../byte_range.ts";
import type { App, RequestContext } from "../context.ts";
import { addOnAirRoute } from "./on_air.ts";
import { namedSpots } from "../spots/wanted.ts";
import { type ProofPage, sendProofPage } from "./proof_page.ts";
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

  async function makeProof(c: RequestContext): Promise<ProofPage> {
    const [channel, wanted, { signal }] = [channelOf(c), namedSpots(c, services), c.req.raw];
    const query = wanted && !c.req.query("q") ? { ...logQueryOf(c), text: undefined } : searchOf(c);
    const found = query.text ? await asrun.find(channel.id, { ...query, limit: MAX_PROOF_ROWS }) : undefined;
    const hearing = wanted &&
      await hearDays(
        channel,
        query,
        (span) => services.spots.searches.run(channel, wanted, span, { signal }),
      );
    const rows = await prove(channel, found, {
      origin: ownOrigin(c, station.settings.server),
      thresholdDb: station.settings.channels[channel.id].dead_air_db,
      hearing,
      signal,
    });
    const subject = [query.text, ...hearing?.findings.spots ?? []].filter(Boolean).join(", ");
    audit(c, services, "proof-report", `${channel.id} ${query.from} to ${query.to}: ${subject}`);
    return { station: station.settings.display.title, channel, query, found, hearing, rows };
  }

  addOnAirRoute(app, services);
  addSkimRoutes(app, services);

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

  app.get("/api/channels/:id/logs/report.csv", async (c) => {
    const { query: { from, to }, found, rows, hearing } = await makeProof(c);
    return c.body(formatProofCsv(channelOf(c), rows, found, hearing), 200, {
      "Content-Type": "text/csv; charset=utf-8",
      "Content-Disposition": attachment(safeName(`proof_${channelOf(c).id}_${from}_${to}.csv`)),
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

  app.get("/app/proof/:id", async (c) => sendProofPage(c, await makeProof(c)));
}
