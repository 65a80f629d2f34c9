import type { MeterJson } from "../../routes/recording/meters.ts";
import { poll } from "../ui/page.ts";

/** A meter that has had no reading for this long is cleared: a frozen one would look like audio. */
const STALE_MS = 1500;

/** Passes on each channel's readings as they come, and `undefined` when they stop. */
export function followMeters(show: (id: string, reading?: MeterJson) => void, signal: AbortSignal): void {
  const heardAtMs = new Map<string, number>();
  let events: EventSource | undefined;

  function receive({ data }: MessageEvent<string>): void {
    for (const reading of (JSON.parse(data) as { channels: MeterJson[] }).channels) {
      heardAtMs.set(reading.id, performance.now());
      show(reading.id, reading);
    }
  }

  function tend(): void {
    // A browser has six connections to a server, so a hidden tab gives its own back.
    if (document.hidden || signal.aborted) events?.close();
    // EventSource tries again by itself after a lost connection, but not after a proxy's error page.
    else if (!events || events.readyState === EventSource.CLOSED) {
      events = new EventSource("/api/recording/meters");
      events.addEventListener("message", receive);
    }
    for (const [id, atMs] of heardAtMs) {
      if (performance.now() - atMs > STALE_MS && heardAtMs.delete(id)) show(id);
    }
  }

  signal.addEventListener("abort", tend);
  document.addEventListener("visibilitychange", tend, { signal });
  poll(signal, 1000, tend);
}
