import { AircheckError } from "../../src/base/errors.ts";
import type { ComparisonState } from "../../src/spots/compare/comparison.ts";
import { findDifferences } from "../../src/spots/compare/differences.ts";
import { formatFindings } from "../../src/spots/findings.ts";
import { spanToSearch } from "../../src/spots/search.ts";
import type { Wanted } from "../../src/spots/searches.ts";
import { suggestedName } from "../../src/spots/spot.ts";
import type { Services } from "../../src/station/services.ts";
import { formatSpan } from "../../src/time/format.ts";
import { isBareDate, parseEnd, parseTime } from "../../src/time/parse.ts";
import { fixStart, fixTime } from "../../src/time/relative.ts";
import type { Span } from "../../src/time/span.ts";
import type { Channel } from "../../src/timeline/channel.ts";
import { audit, listenersOnly, takesUpload } from "../access/guard.ts";
import type { App, RequestContext } from "../context.ts";
import { givenSpot, namedSpots } from "./wanted.ts";

/** How a channel compares with its `compare_with`. */
export interface ComparisonJson {
  readonly with: string | null;
  readonly state: ComparisonState;
  readonly delay_ms: number | null;
  readonly differences: readonly { readonly from: string; readonly to: string; readonly with: string }[];
}

function spanOf(c: RequestContext, channel: Channel): Promise<Span> {
  const { from, to } = c.req.query();
  const [{ calendar }, nowMs] = [channel, channel.clock.nowMs()];
  return spanToSearch(
    channel,
    from ? fixStart(from, calendar, nowMs) : undefined,
    to ? fixTime(to, calendar, nowMs) : undefined,
  );
}

/** Saved spots, searches for them, and the comparison of two channels. */
export function addSpotRoutes(app: App, services: Services): void {
  const { station, spots: { library, searches, comparisons } } = services;

  function auditSearch(c: RequestContext, { id, calendar }: Channel, { spots }: Wanted, span: Span): void {
    const { from, to } = formatSpan(span, calendar.timeZone);
    audit(c, services, "spot-find", `${id} ${from} to ${to}: ${spots.map(({ name }) => name).join(", ")}`);
  }

  app.get("/api/spots", (c) => c.json({ spots: library.list(station.calendar.timeZone) }));

  app.post("/api/spots", takesUpload, async (c) => {
    const { name: givenName, search, channel = "" } = c.req.query();
    const spot = search ? searches.get(search).spots[0] : await givenSpot(c, () => station.channel(channel));
    if (!spot) {
      throw new AircheckError("invalid", "Give the audio as file, as like_from and like_to, or as search");
    }
    const name = library.add(
      { name: givenName || suggestedName(spot), audio: spot.audio },
      station.clock.nowMs(),
    );
    audit(c, services, "spot-add", name);
    return c.json(library.list(station.calendar.timeZone).find((each) => each.name === name), 201);
  });

  app.delete("/api/spots/:name", (c) => {
    library.remove(c.req.param("name"));
    audit(c, services, "spot-remove", c.req.param("name"));
    return c.body(null, 204);
  });

  app.get("/api/channels/:id/find", async (c) => {
    const channel = station.channel(c.req.param("id"));
    const wanted = namedSpots(c, services);
    if (!wanted) throw new AircheckError("invalid", "Give the name of a saved spot as spot");
    const span = await spanOf(c, channel);
    auditSearch(c, channel, wanted, span);
    const findings = await searches.run(channel, wanted, span, { signal: c.req.raw.signal });
    return c.json(formatFindings(findings, channel.calendar.timeZone));
  });

  app.post("/api/channels/:id/searches", listenersOnly, takesUpload, async (c) => {
    const channel = station.channel(c.req.param("id")!);
    const [span, named] = [await spanOf(c, channel), namedSpots(c, services)];
    searches.assertRoom();
    const given = await givenSpot(c, () => station.channel(c.req.query("like_channel") ?? channel.id));
    const wanted = {
      spots: [...given ? [{ ...given, name: suggestedName(given) }] : [], ...named?.spots ?? []],
      library: c.req.query("file") !== undefined ? library : given ? undefined : named?.library,
    };
    const search = searches.start(channel, wanted, span);
    auditSearch(c, channel, wanted, span);
    return c.json(search, 202, { Location: `/api/searches/${search.id}` });
  });

  app.get("/api/searches/:search", (c) => c.json(searches.get(c.req.param("search")).json));

  app.delete("/api/searches/:search", listenersOnly, async (c) => {
    await searches.cancel(c.req.param("search")!);
    return c.body(null, 204);
  });

  app.get("/api/channels/:id/comparison", (c) => {
    const { id, calendar } = station.channel(c.req.param("id"));
    const { from, to = from && isBareDate(from) ? from : undefined } = c.req.query();
    const fromMs = from ? parseTime(from, calendar) : 0;
    const span = { fromMs, toMs: to ? parseEnd(to, fromMs, calendar) : Number.MAX_SAFE_INTEGER };
    const comparison = comparisons.get(id);
    return c.json<ComparisonJson>({
      with: station.settings.channels[id].compare_with ?? null,
      state: comparison?.state ?? "unknown",
      delay_ms: comparison?.delayMs ?? null,
      differences: findDifferences(station.database, id, span)
        .map((each) => ({ ...formatSpan(each, calendar.timeZone), with: each.reference })),
    });
  });
}
