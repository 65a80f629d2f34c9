import { utf8 } from "../../src/audio/bytes.ts";
import { METER_FLOOR_DB } from "../../src/record/spectrum.ts";
import type { MeterReading } from "../../src/record/status.ts";
import type { Services } from "../../src/station/services.ts";
import type { App } from "../context.ts";

/** One channel in an event of `/api/recording/meters`. */
export interface MeterJson {
  readonly id: string;
  /** One a side, in dBFS. */
  readonly peak_db: readonly number[];
  readonly rms_db: readonly number[];
  readonly waveform: readonly number[];
  readonly spectrum: readonly number[];
}

const EVENT_MS = 100;
/** The browser then connects again, and so shows again that it may. */
const STREAM_MS = 60_000;

function decibels(level: number): number {
  return Math.max(METER_FLOOR_DB, Math.round(200 * Math.log10(level)) / 10);
}

function meterJson({ id, peak, rms, waveform, spectrum }: MeterReading): MeterJson {
  return { id, peak_db: peak.map(decibels), rms_db: rms.map(decibels), waveform, spectrum };
}

/** Only each channel's newest reading is kept, so a slow reader is sent fewer and holds nothing up. */
function meterEvents(
  { recording, station: { clock } }: Services,
  ids?: string[],
): ReadableStream<Uint8Array> {
  const newest = new Map<string, MeterReading>();
  const ended = new AbortController();
  const listening = recording.onMeters((readings) => {
    for (const reading of readings) if (!ids || ids.includes(reading.id)) newest.set(reading.id, reading);
  });
  clock.sleep(STREAM_MS, ended.signal).then(() => {
    ended.abort();
    listening[Symbol.dispose]();
  });
  let isCancelled = false;
  return new ReadableStream({
    start: (output) => output.enqueue(utf8(`retry: ${EVENT_MS * 5}\n\n`)),
    async pull(output): Promise<void> {
      do await clock.sleep(EVENT_MS, ended.signal); while (newest.size === 0 && !ended.signal.aborted);
      if (isCancelled) return;
      if (ended.signal.aborted) return output.close();
      output.enqueue(utf8(`data: ${JSON.stringify({ channels: [...newest.values()].map(meterJson) })}\n\n`));
      newest.clear();
    },
    cancel(): void {
      isCancelled = true;
      ended.abort();
    },
  });
}

/** Live meters, as server-sent events. */
export function addMeterRoute(app: App, services: Services): void {
  app.get("/api/recording/meters", (c) => {
    const ids = c.req.query("channels")?.split(",").map((id) => services.station.channel(id).id);
    // no-transform keeps the server and proxies from holding events back to compress them.
    const headers = {
      "Content-Type": "text/event-stream",
      "Cache-Control": "no-store, no-transform",
      "X-Accel-Buffering": "no",
    };
    return new Response(c.req.method === "HEAD" ? null : meterEvents(services, ids), { headers });
  });
}
