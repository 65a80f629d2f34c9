// What a shared link opens: a clip's page, or a report with its files.
import type { Grant } from "../../src/access/links.ts";
import type { Report } from "../../src/asrun/report.ts";
import { AircheckError } from "../../src/base/errors.ts";
import type { Services } from "../../src/station/services.ts";
import { parseEnd, parseTime } from "../../src/time/parse.ts";
import { readGrant } from "../access/identify.ts";
import { outsideGrant } from "../access/link_scope.ts";
import { sendProofPage } from "../asrun/proof_page.ts";
import { sendProofZip, sendSharedCsv } from "../asrun/proof_files.ts";
import type { App, RequestContext } from "../context.ts";
import { sendClipPage } from "./clip_page.ts";

/** The pages under /app/shared/. */
export function addSharedRoutes(app: App, services: Services): void {
  const { station, access } = services;

  /** Someone who is signed in sees what the link's holder would, so the link is judged for them too. */
  function grantOf(c: RequestContext): Grant {
    const grant = c.get("visitor").grant ?? readGrant(services, c.req.query("token") ?? "");
    if (grant.channelId !== c.req.param("channel")) throw outsideGrant(grant, station);
    return grant;
  }

  function reportOf(grant: Grant): Report {
    const report = access.links.reportOf(grant);
    if (!report) throw outsideGrant(grant, station);
    return report as Report;
  }

  app.get("/app/shared/:channel", (c) => {
    const { token, from, to, title } = c.req.query();
    const channel = station.channel(c.req.param("channel"));
    if (token) {
      const grant = grantOf(c);
      const link = { token, expiresMs: grant.expiresMs };
      return grant.clips
        ? sendProofPage(c, reportOf(grant), link)
        : sendClipPage(c, station, channel, { span: grant.span, title: grant.title, ...link });
    }
    if (!from || !to) throw new AircheckError("invalid", "Give from and to, or a link's token");
    const fromMs = parseTime(from, channel.calendar);
    const span = { fromMs, toMs: parseEnd(to, fromMs, channel.calendar) };
    return sendClipPage(c, station, channel, { span, title });
  });

  app.get("/app/shared/:channel/report.csv", (c) => sendSharedCsv(c, services, reportOf(grantOf(c))));

  app.get("/app/shared/:channel/report.zip", (c) => sendProofZip(c, services, reportOf(grantOf(c))));
}
