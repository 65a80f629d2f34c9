import * as z from "zod";
import { hearDays, MAX_PROOF_ROWS, prove } from "../../src/asrun/proof.ts";
import { parseSearch } from "../../src/asrun/query.ts";
import { clipOf, forSending, type Report, subjectOf, withMessagesHidden } from "../../src/asrun/report.ts";
import type { Services } from "../../src/station/services.ts";
import { daySpan } from "../../src/time/broadcast_day.ts";
import { audit, checkExport, listenersOnly } from "../access/guard.ts";
import { hiderFor, seesInternals } from "../access/hide_internals.ts";
import { expiryField, makeLink, makerOf } from "../access/links.ts";
import { ownOrigin } from "../access/origin.ts";
import type { App, RequestContext } from "../context.ts";
import { jsonBody } from "../json_body.ts";
import { namedSpots } from "../spots/wanted.ts";
import { sendProofCsv, sendProofZip } from "./proof_files.ts";
import { sendProofPage } from "./proof_page.ts";
import { logQueryOf } from "./skim.ts";

async function makeReport(c: RequestContext, services: Services): Promise<Report> {
  const { station, asrun, spots } = services;
  const [channel, wanted, { signal }] = [
    station.channel(c.req.param("id")!),
    namedSpots(c, services),
    c.req.raw,
  ];
  const words = c.req.query("q");
  const query = { ...logQueryOf(c), text: wanted && !words ? undefined : parseSearch(words) };
  const found = query.text ? await asrun.find(channel.id, { ...query, limit: MAX_PROOF_ROWS }) : undefined;
  const hearing = wanted &&
    await hearDays(channel, query, (span) => spots.searches.run(channel, wanted, span, { signal }));
  const rows = await prove(channel, found, {
    origin: ownOrigin(c, station.settings.server),
    thresholdDb: station.settings.channels[channel.id].dead_air_db,
    hearing,
    signal,
  });
  const { id, title, calendar } = channel;
  const made = { station: station.settings.display.title, madeMs: station.clock.nowMs() };
  const report = { ...made, channel: { id, title, calendar }, query, found, hearing, rows };
  audit(c, services, "proof-report", `${id} ${query.from} to ${query.to}: ${subjectOf(report)}`);
  return seesInternals(c) ? report : withMessagesHidden(report, hiderFor(station));
}

/** Proof of airing: as a page, as files, and as a signed link. */
export function addProofRoutes(app: App, services: Services): void {
  const reportToSend = async (c: RequestContext): Promise<Report> =>
    forSending(await makeReport(c, services), hiderFor(services.station));

  app.get("/app/proof/:id", async (c) => sendProofPage(c, await makeReport(c, services)));

  app.get("/api/channels/:id/logs/report.csv", async (c) => sendProofCsv(c, await makeReport(c, services)));

  app.get("/api/channels/:id/logs/report.zip", async (c) => {
    checkExport(c);
    return sendProofZip(c, services, await reportToSend(c));
  });

  app.post("/api/channels/:id/logs/report-links", listenersOnly, async (c) => {
    makerOf(c);
    const body = await jsonBody(c, z.strictObject({ expires_in: expiryField(services) }));
    const report = await reportToSend(c);
    const { channel: { id, calendar }, query, rows } = report;
    const link = makeLink(c, services, {
      channelId: id,
      span: { fromMs: daySpan(query.from, calendar).fromMs, toMs: daySpan(query.to, calendar).toMs },
      clips: rows.flatMap((row) => clipOf(row, report)?.span ?? []),
      title: subjectOf(report),
      lengthMs: body.expires_in,
    }, report);
    return c.json(link, 201);
  });
}
