import { LRUCache } from "lru-cache";
import { AircheckError } from "../../src/base/errors.ts";
import { tidyTitle, titledName } from "../../src/playback/clip_title.ts";
import { openAnswer, requestedSpan } from "../../src/playback/open_answer.ts";
import { readAnswer } from "../../src/playback/read_answer.ts";
import type { Answer, AudioRequest, Container } from "../../src/playback/request.ts";
import { assertCapacity } from "../../src/render/jobs.ts";
import { defaultProcessing, parseProcessing } from "../../src/render/options.ts";
import type { Settings } from "../../src/settings/schema.ts";
import type { Services } from "../../src/station/services.ts";
import { formatInstant, formatLocal } from "../../src/time/format.ts";
import { mergeSpans, type Span, totalMs } from "../../src/time/span.ts";
import type { Channel } from "../../src/timeline/channel.ts";
import { admitAudio } from "../access/guard.ts";
import { attachment, type Resource, sendResource } from "../byte_range.ts";
import type { App, AudioUse, RequestContext } from "../context.ts";
import { readSpanQuery } from "./query.ts";

/** Proxies refuse long headers. The coverage route has all the gaps. */
const MAX_LISTED_GAPS = 40;
const MAX_LISTED_OTHERS = 6;

function splitExtension(segment: string): { time: string; container?: Container } {
  const [, time, extension] = /^(.*?)(?:\.([a-z][a-z\d]*))?$/is.exec(segment)!;
  const container = extension?.toLowerCase();
  if (container === undefined || container === "mp3" || container === "mp2" || container === "wav") {
    return { time, container };
  }
  throw new AircheckError("invalid", `There is no format .${extension}: ask for .mp3, .wav or .m3u8`);
}

function headersOf({ calendar }: Channel, answer: Answer, saveAs?: string): Record<string, string> {
  const interval = ({ fromMs, toMs }: Span): string =>
    `${formatInstant(fromMs, calendar.timeZone)}/${formatInstant(toMs, calendar.timeZone)}`;
  const listing = (name: string, totalName: string, spans: readonly Span[]): Record<string, string> =>
    spans.length === 0 ? {} : {
      [name]: spans.slice(0, name === "Aircheck-Gaps" ? MAX_LISTED_GAPS : MAX_LISTED_OTHERS).map(interval)
        .join(", "),
      [totalName]: String(Math.round(totalMs(spans)) / 1000),
    };
  const candidates = answer.doubtful.reduce((most, each) => Math.max(most, each.candidates), 0);
  return {
    "Content-Type": answer.contentType,
    "Aircheck-Span": interval(answer.span),
    "Aircheck-Gap-Count": String(answer.gaps.length),
    ...listing("Aircheck-Gaps", "Aircheck-Gap-Seconds", answer.gaps),
    ...listing("Aircheck-Doubtful", "Aircheck-Doubtful-Seconds", mergeSpans(answer.doubtful)),
    ...candidates > 0 && { "Aircheck-Candidates": String(candidates) },
    ...listing("Aircheck-Damaged", "Aircheck-Damaged-Seconds", answer.damaged),
    ...listing("Aircheck-Unreadable", "Aircheck-Unreadable-Seconds", answer.unreadable),
    ...saveAs && { "Content-Disposition": attachment(saveAs) },
  };
}

async function readRequest(c: RequestContext, channel: Channel, settings: Settings): Promise<AudioRequest> {
  const { time, container } = splitExtension(c.req.param("time")!);
  const query = c.req.query();
  const span = await readSpanQuery(channel, time, query);
  const defaults = container === "wav" && span.toMs !== undefined ? defaultProcessing(settings, "wav") : {};
  const processing = { ...defaults, ...parseProcessing(query) };
  return { ...span, container, processing, follow: true, tags: { title: tidyTitle(query.title) } };
}

/** The stream, clip and live routes. */
export function addAudioRoutes(app: App, services: Services): void {
  const { station } = services;
  // A player that seeks sends a burst of ranges for one URL. For half a second they share one plan.
  const recent = new LRUCache<string, { channel: Channel; use: AudioUse; resource: Resource }>({
    max: 256,
    ttl: 500,
    ttlResolution: 0,
  });

  app.get("/:channel/:time", async (c) => {
    const channel = station.channel(c.req.param("channel"));
    const known = recent.get(c.req.url);
    // A reload makes new channels.
    if (known?.channel === channel) {
      admitAudio(c, services, known.use);
      return sendResource(c, known.resource);
    }
    const request = await readRequest(c, channel, station.settings);
    const isDownload = !["0", "false", undefined].includes(c.req.query("download"));
    const use: AudioUse = {
      channelId: channel.id,
      span: requestedSpan(request),
      purpose: isDownload ? "export" : "listen",
    };
    admitAudio(c, services, use);
    const admit = (): void => assertCapacity(station.settings.render_jobs);
    const isFetchedWhole = c.req.raw.method === "GET" && !c.req.header("Range");
    const answer = await openAnswer(channel, { ...request, signal: c.req.raw.signal, admit, isFetchedWhole });
    const isLive = c.req.param("time").startsWith("live");
    const headers = headersOf(
      channel,
      answer,
      isDownload ? titledName(answer.fileName, request.tags?.title) : undefined,
    );
    if (isLive) {
      headers["Content-Location"] = `/${channel.id}/${
        formatLocal(request.fromMs, channel.calendar.timeZone)
      }`;
    }
    const resource: Resource = {
      byteLength: answer.byteLength,
      etag: isLive ? undefined : answer.etag,
      headers,
      isWholeOnly: isLive,
      admit: answer.isRendered ? admit : undefined,
      read: (start, end, signal) => readAnswer(channel, answer, { start, end, signal }),
    };
    recent.set(c.req.url, { channel, use, resource });
    return sendResource(c, resource);
  });
}
