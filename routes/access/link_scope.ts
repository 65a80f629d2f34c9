import { covers, type Grant } from "../../src/access/links.ts";
import { AircheckError } from "../../src/base/errors.ts";
import type { Station } from "../../src/station/station.ts";
import { formatSpan } from "../../src/time/format.ts";
import { parseEnd, parseTime } from "../../src/time/parse.ts";
import type { RequestContext } from "../context.ts";

/** What the embedded player asks about a span of its channel. */
const SPAN_RESOURCES = ["coverage", "levels", "cue"];

/** The refusal of anything that a link is not good for. */
export function outsideGrant({ channelId, span, clips }: Grant, { calendar }: Station): AircheckError {
  if (clips) {
    return new AircheckError("forbidden", "This link is good only for its report and the clips in it");
  }
  const { from, to } = formatSpan(span, calendar.timeZone);
  return new AircheckError("forbidden", `This link is good only for ${channelId} from ${from} to ${to}`);
}

/**
 * Checks what can be told from the address of a request with a signed link. Returns false for a path of the link's
 * channel, where only the route knows the span and has to pass it to `admitAudio`.
 */
export function checkLinkScope(c: RequestContext, grant: Grant, station: Station): boolean {
  const { path } = c.req;
  const { channelId } = grant;
  if (path.startsWith(`/${channelId}/`) && !path.endsWith("/")) return false;
  const api = `/api/channels/${channelId}`;
  if (path === api || path.startsWith(`/embed/${channelId}/`)) return true;
  if (new RegExp(`^/app/shared/${channelId}(/report\\.(csv|zip))?$`).test(path)) return true;
  const { from, to } = c.req.query();
  if (SPAN_RESOURCES.some((name) => path === `${api}/${name}`) && from && to) {
    const fromMs = parseTime(from, station.calendar);
    if (covers(grant, channelId, { fromMs, toMs: parseEnd(to, fromMs, station.calendar) })) return true;
  }
  throw outsideGrant(grant, station);
}
