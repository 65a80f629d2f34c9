import { AircheckError } from "../../src/base/errors.ts";
import { drawWaveform } from "../../src/analysis/levels/waveform.ts";
import type { Services } from "../../src/station/services.ts";
import { formatSpan } from "../../src/time/format.ts";
import { isBareDate, parseEnd, parseTime } from "../../src/time/parse.ts";
import type { Span } from "../../src/time/span.ts";
import type { App } from "../context.ts";

interface SpanJson {
  readonly from: string;
  readonly to: string;
}

/** A span's levels as the API gives them. */
export interface LevelsJson extends SpanJson {
  readonly step_ms: number;
  /** In dBFS, one a point. Null in a gap, and where nothing has been measured yet. */
  readonly peaks: readonly (number | null)[];
  /** In LUFS, for the same points. */
  readonly loudness: readonly (number | null)[];
  readonly dead_air: readonly SpanJson[];
  /** Recorded, but still being measured: ask again until there is none. */
  readonly pending: readonly SpanJson[];
}

const DEFAULT_POINTS = 1000;

/** The waveform of a span. */
export function addLevelsRoutes(app: App, { station }: Services): void {
  app.get("/api/channels/:id/levels", async (c) => {
    const channel = station.channel(c.req.param("id"));
    const { calendar } = channel;
    const { from = "", to = isBareDate(from) ? from : "", points: pointsText } = c.req.query();
    if (!from || !to) throw new AircheckError("invalid", "Give from and to, or a date alone as from");
    const fromMs = parseTime(from, calendar);
    const span = { fromMs, toMs: parseEnd(to, fromMs, calendar) };
    const points = Number(pointsText ?? DEFAULT_POINTS);
    const { dead_air_db, dead_air_after } = station.settings.channels[channel.id];
    const waveform = await drawWaveform(channel, {
      ...span,
      points,
      deadAir: { thresholdDb: dead_air_db, afterMs: dead_air_after },
      mayMeasure: !["0", "false"].includes(c.req.query("measure") ?? ""),
    });
    const format = (each: Span): SpanJson => formatSpan(each, calendar.timeZone);
    c.header("Cache-Control", "no-store");
    return c.json(
      {
        ...format(span),
        step_ms: (span.toMs - span.fromMs) / points,
        peaks: waveform.peaksDb,
        loudness: waveform.loudnessLufs,
        dead_air: waveform.deadAir.map(format),
        pending: waveform.pending.map(format),
      } satisfies LevelsJson,
    );
  });
}
