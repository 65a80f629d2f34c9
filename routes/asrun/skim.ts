import type { LogQuery } from "../../src/asrun/library.ts";
import { parseDays } from "../../src/asrun/query.ts";
import { openSkim, planSkim, type Skim } from "../../src/asrun/skim.ts";
import { AircheckError } from "../../src/base/errors.ts";
import { safeName } from "../../src/files/safe_name.ts";
import { readAnswer } from "../../src/playback/read_answer.ts";
import { assertCapacity } from "../../src/render/jobs.ts";
import { defaultProcessing, parseProcessing } from "../../src/render/options.ts";
import type { Services } from "../../src/station/services.ts";
import { formatInstant } from "../../src/time/format.ts";
import { mergeSpans, totalMs } from "../../src/time/span.ts";
import { admitAudio } from "../access/guard.ts";
import { attachment, sendResource } from "../byte_range.ts";
import type { App, RequestContext } from "../context.ts";

/** What there is to hear of a search. */
export interface SkimJson {
  readonly spans: readonly { readonly from: string; readonly to: string }[];
  readonly left_out: number;
  readonly warnings: readonly string[];
}

/** The days and the log that a request asks for, with its words as they were typed. */
export function logQueryOf(c: RequestContext): LogQuery {
  const { q, from, to, log } = c.req.query();
  if (!from) throw new AircheckError("invalid", "Give the first broadcast day to search as from");
  return { ...parseDays(from, to || undefined), text: q, log: log || undefined };
}

/** A search's matches as spans to play, and as one file. */
export function addSkimRoutes(app: App, services: Services): void {
  const { station, asrun } = services;
  const plan = (c: RequestContext): Promise<Skim> => {
    const channel = station.channel(c.req.param("id")!);
    return planSkim(channel, logQueryOf(c), (query) => asrun.find(channel.id, query));
  };

  app.get("/api/channels/:id/logs/spans", async (c) => {
    const { spans, leftOut, warnings } = await plan(c);
    const time = (ms: number): string => formatInstant(ms, station.calendar.timeZone);
    return c.json<SkimJson>({
      spans: spans.map(({ fromMs, toMs }) => ({ from: time(fromMs), to: time(toMs) })),
      left_out: leftOut,
      warnings,
    });
  });

  for (const container of ["mp3", "wav"] as const) {
    app.get(`/api/channels/:id/logs/audio.${container}`, async (c) => {
      const [channel, query] = [station.channel(c.req.param("id")), logQueryOf(c)];
      const { spans, leftOut, warnings } = await plan(c);
      const isDownload = !["0", "false", undefined].includes(c.req.query("download"));
      const span = { fromMs: spans[0].fromMs, toMs: spans.at(-1)!.toMs };
      admitAudio(c, services, { channelId: channel.id, span, purpose: isDownload ? "export" : "listen" });
      const admit = (): void => assertCapacity(station.settings.render_jobs);
      const processing = {
        ...container === "wav" && defaultProcessing(station.settings, "wav"),
        ...parseProcessing(c.req.query()),
      };
      const answer = await openSkim(channel, spans, {
        container,
        processing,
        admit,
        signal: c.req.raw.signal,
      });
      const name = [
        channel.id,
        query.text?.trim() || query.log || "entries",
        ...new Set([query.from, query.to]),
      ];
      return sendResource(c, {
        byteLength: answer.byteLength,
        etag: answer.etag,
        headers: {
          "Content-Type": answer.contentType,
          "Aircheck-Entries-Left-Out": String(leftOut),
          "Aircheck-Log-Problems": String(warnings.length),
          "Aircheck-Gap-Count": String(answer.gaps.length),
          "Aircheck-Gap-Seconds": String(Math.round(totalMs(answer.gaps)) / 1000),
          "Aircheck-Doubtful-Seconds": String(Math.round(totalMs(mergeSpans(answer.doubtful))) / 1000),
          ...isDownload && { "Content-Disposition": attachment(safeName(`${name.join("_")}.${container}`)) },
        },
        admit: answer.isRendered ? admit : undefined,
        read: (start, end, signal) => readAnswer(channel, answer, { start, end, signal }),
      });
    });
  }
}
