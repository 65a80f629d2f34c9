// Plain HTML lists of channels, days and hours, for browsers with no script and for other programs.
import { pathToFileURL } from "node:url";
import { html } from "hono/html";
import type { Station } from "../../src/station/station.ts";
import { daySpan, type IsoDate } from "../../src/time/broadcast_day.ts";
import {
  broadcastTime,
  formatLocal,
  formatOffset,
  formatTimeOfDay,
  isSecondPass,
} from "../../src/time/format.ts";
import { parseDate } from "../../src/time/parse.ts";
import { HOUR_MS, SECOND_MS, type Span } from "../../src/time/span.ts";
import { offsetAt } from "../../src/time/zone.ts";
import type { Channel } from "../../src/timeline/channel.ts";
import { type Coverage, recordedDates } from "../../src/timeline/coverage.ts";
import { askCoverage } from "../../src/timeline/coverage_report.ts";
import { findLiveEdge } from "../../src/timeline/live_edge.ts";
import type { App, RequestContext } from "../context.ts";
import { readAsset, sendAsset, staticAsset } from "./assets.ts";
import { listLink, sendList, wordsOf } from "./list_page.ts";
import { languageOf } from "./page.ts";

/** An hour's row names this many of its gaps. */
const MAX_GAPS = 5;

function dateWriter(c: RequestContext, parts: Intl.DateTimeFormatOptions): (date: IsoDate) => string {
  const format = new Intl.DateTimeFormat(languageOf(c), { ...parts, timeZone: "UTC" });
  return (date) => format.format(new Date(date));
}

async function dayList(c: RequestContext, channel: Channel): Promise<unknown> {
  const t = wordsOf(c);
  const dates = await recordedDates(channel.catalog, channel.calendar);
  const [month, weekday] = [
    dateWriter(c, { year: "numeric", month: "long" }),
    dateWriter(c, { weekday: "short" }),
  ];
  const item = (date: IsoDate): unknown =>
    html`<li>${listLink(c, `/${channel.id}/${date}/`, `${date} ${weekday(date)}`)}</li>`;
  const months = [...Map.groupBy(dates, (date) => date.slice(0, 7)).values()].reverse();
  const live = await findLiveEdge(channel) && html`<a href="/${channel.id}/live">${t.live}</a>`;
  return [
    html`<p class="links"><a href="/?channel=${channel.id}">${t.player}</a> ${live}</p>`,
    dates.length === 0 && html`<p>${t.noDays}</p>`,
    months.map((days) =>
      html`
        <h2>${month(days[0])}</h2>
        <ul class="days">${days.map(item)}</ul>
      `
    ),
  ];
}

function within(spans: readonly Span[], hour: Span): Span[] {
  return spans.map(({ fromMs, toMs }) => ({
    fromMs: Math.max(fromMs, hour.fromMs),
    toMs: Math.min(toMs, hour.toMs),
  }))
    // One of our files starts up to a frame after its second, which is no gap to speak of.
    .filter(({ fromMs, toMs }) => toMs - fromMs > SECOND_MS / 10);
}

function hourRow(c: RequestContext, { id, calendar }: Channel, hour: Span, coverage: Coverage): unknown {
  const t = wordsOf(c);
  const { timeZone } = calendar;
  const [spans, gaps] = [within(coverage.spans, hour), within(coverage.gaps, hour)];
  const hourMs = broadcastTime(hour.fromMs, calendar).timeOfDayMs;
  const clock = (timeMs: number): string => formatTimeOfDay(hourMs + timeMs - hour.fromMs);
  const pass = isSecondPass(hour.fromMs, timeZone)
    ? ` (${formatOffset(offsetAt(hour.fromMs, timeZone))})`
    : "";
  const label = clock(hour.fromMs).replace(/:00$/, "") + pass;
  const listed = (words: string, all: readonly Span[]): string[] => {
    const some = within(all, hour);
    const times = some.slice(0, MAX_GAPS).map((each) => `${clock(each.fromMs)}–${clock(each.toMs)}`);
    return some.length === 0 ? [] : [`${words} ${times.join(", ")}${some.length > MAX_GAPS ? ", …" : ""}`];
  };
  const unreadable = listed(t.unreadable, coverage.unreadable);
  if (spans.length === 0) {
    return gaps.length + unreadable.length > 0 && html`
      <tr class="missing">
        <th scope="row">${label}</th>
        <td>${unreadable[0] ?? t.notRecorded}</td>
        <td></td>
      </tr>
    `;
  }
  const inUrl = (timeMs: number): string => formatLocal(timeMs, timeZone).replace("+", "%2B");
  const startsLate = gaps[0]?.fromMs === hour.fromMs;
  const from = inUrl(startsLate ? spans[0].fromMs : hour.fromMs);
  const faults = [...listed(t.missing, gaps), ...listed(t.doubtful, coverage.doubtful), ...unreadable];
  const state = faults.join("; ") || t.whole;
  const download = c.get("visitor").mayExport &&
    html`<a href="/${id}/${from}?to=${inUrl(spans.at(-1)!.toMs)}&amp;download">${t.download}</a>`;
  return [
    html`<tr class="${faults.length > 0 ? "partial" : "whole"}">`,
    html`
      <th scope="row"><a href="/${id}/${from}">${label}</a></th>
      <td>${state}</td>
    `,
    html`<td class="links"><a href="/?channel=${id}&amp;at=${from}">${t.player}</a> ${download}</td>`,
    html`</tr>`,
  ];
}

async function hourList(c: RequestContext, channel: Channel, date: IsoDate): Promise<unknown> {
  const t = wordsOf(c);
  const day = daySpan(date, channel.calendar);
  const [coverage, dates] = await Promise.all([
    askCoverage(channel, date),
    recordedDates(channel.catalog, channel.calendar),
  ]);
  const rows = [];
  for (let fromMs = day.fromMs; fromMs < day.toMs; fromMs += HOUR_MS) {
    rows.push(hourRow(c, channel, { fromMs, toMs: Math.min(day.toMs, fromMs + HOUR_MS) }, coverage));
  }
  const [before, after] = [dates.findLast((other) => other < date), dates.find((other) => other > date)];
  const head = [t.hour, t.recorded, t.links].map((text) => html`<th scope="col">${text}</th>`);
  return [
    html`<p class="links">${before && listLink(c, `../${before}/`, `← ${before}`)} ${
      after && listLink(c, `../${after}/`, `${after} →`)
    }</p>`,
    coverage.spans.length + coverage.unreadable.length === 0 ? html`<p>${t.noHours}</p>` : html`
      <table class="hours">
        <thead>
          <tr>${head}</tr>
        </thead>
        <tbody>${rows}</tbody>
      </table>
    `,
  ];
}

/** The lists and their stylesheet. */
export function addListRoutes(app: App, station: Station): void {
  app.get("/static/lists.css", async (c) => {
    const { stylesheet } = station.settings.display;
    const own = stylesheet && await readAsset(pathToFileURL(stylesheet), c.req.path);
    return sendAsset(
      c,
      own ? { ...own, contentType: "text/css" } : await staticAsset("/static/ui/lists.css"),
    );
  });

  app.get("/app/lists", (c) => {
    const t = wordsOf(c);
    const items = [...station.channels.values()].map(({ id, title }) =>
      html`<li>${listLink(c, `/${id}/`, title)}</li>`
    );
    const content = items.length > 0
      ? html`<ul class="channels">${items}</ul>`
      : html`<p>${t.noChannels}</p>`;
    return sendList(c, station, { heading: t.channels, content });
  });

  app.get(
    "/:channel",
    (c, next) => station.channels.has(c.req.param("channel")) ? c.redirect(`${c.req.path}/`) : next(),
  );

  app.get("/:channel/", async (c) => {
    const channel = station.channel(c.req.param("channel"));
    return sendList(c, station, { heading: channel.title, content: await dayList(c, channel) });
  });

  app.get("/:channel/:date/", async (c) => {
    const channel = station.channel(c.req.param("channel"));
    const date = parseDate(c.req.param("date"));
    return sendList(c, station, {
      heading: `${channel.title} ${date} ${dateWriter(c, { weekday: "short" })(date)}`,
      trail: [listLink(c, `/${channel.id}/`, channel.title)],
      content: await hourList(c, channel, date),
    });
  });
}
