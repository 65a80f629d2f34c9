import process from "node:process";
import { Counter, Gauge, Registry } from "prom-client";
import manifest from "../../package.json" with { type: "json" };
import { surveyDisks } from "../../src/monitor/disks.ts";
import type { Health } from "../../src/monitor/health.ts";
import { within } from "../../src/async/deadline.ts";
import type { RecorderStatus } from "../../src/record/status.ts";
import type { Services } from "../../src/station/services.ts";
import { MINUTE_MS, SECOND_MS } from "../../src/time/span.ts";
import type { Channel } from "../../src/timeline/channel.ts";
import { lastRecording } from "../../src/timeline/coverage.ts";

/** A value and its labels. An undefined value is left out. */
type Sample = readonly [value: number | boolean | undefined, labels?: Record<string, string>];
/** By Prometheus's convention, a name that ends in `_total` is a counter. */
type Metric = readonly [name: string, help: string, samples: readonly Sample[]];

/** A scrape has ten seconds by default, and a hung share must not cost it the other figures. */
const LOOK_MS = 3 * SECOND_MS;

function divided(value: number | undefined, by: number): number | undefined {
  return value === undefined ? undefined : value / by;
}

async function newestAudio({ id, catalog, clock }: Channel): Promise<Sample> {
  const last = await within(LOOK_MS, lastRecording(catalog, clock.nowMs() + catalog.offsetMs + MINUTE_MS));
  return [divided(last?.endMs, SECOND_MS), { channel: id }];
}

function recorderMetrics(recorders: readonly RecorderStatus[]): Metric[] {
  const each = (read: (status: RecorderStatus) => Sample[0]): Sample[] =>
    recorders.map((status) => [read(status), { channel: status.id }]);
  return [
    ["recording", "1 while audio is being written.", each(({ state }) => state === "recording")],
    ["written_frames_total", "Frames of 1,152 samples written.", each((status) => status.framesWritten)],
    [
      "lost_frames_total",
      "Frames that arrived and that no folder took.",
      each((status) => status.framesLost),
    ],
    ["written_bytes_total", "Bytes of audio written.", each((status) => status.bytesWritten)],
    [
      "source_reconnects_total",
      "Times that the source was opened again.",
      each((status) => status.reconnects),
    ],
    ["buffered_seconds", "Audio waiting for the disk.", each((status) => status.bufferedMs / SECOND_MS)],
    [
      "source_drift_ratio",
      "How fast (positive) the source runs.",
      each((status) => divided(status.driftPpm, 1e6)),
    ],
  ];
}

function clockMetrics({ station, timekeeping }: Services): Metric[] {
  const master = timekeeping.master();
  const signals = (["accepted", "garbled", "ignored"] as const).map((
    result,
  ): Sample => [master?.[result], { result }]);
  return [
    ["clock_offset_seconds", "The station clock less the machine's.", [[station.clock.offsetMs / SECOND_MS]]],
    ["master_clock_locked", "1 while the master clock is heard.", [[master && master.state === "locked"]]],
    ["master_clock_signals_total", "Signals from the master clock.", signals],
  ];
}

async function stationMetrics(services: Services, { failing }: Health): Promise<Metric[]> {
  const { station: { channels, settings }, alarms, recording, replication } = services;
  const [{ disks }, newest] = await Promise.all([
    surveyDisks(settings),
    Promise.all(channels.values().map(newestAudio)),
  ]);
  const ofDisks = (key: "freeBytes" | "totalBytes"): Sample[] =>
    disks.map((disk) => [disk[key], { folder: disk.folders[0] }]);
  const healthy = [...channels.keys()].map((
    id,
  ): Sample => [!failing.some(({ channel }) => channel === id), { channel: id }]);
  const standing = alarms.standing()
    .map((
      { kind, subject, acknowledged },
    ): Sample => [1, { kind, subject, acknowledged: String(!!acknowledged) }]);
  const lags = replication.mirrors().map((
    { channel, lagMs },
  ): Sample => [divided(lagMs, SECOND_MS), { channel }]);
  return [
    ["build_info", "The version.", [[1, { version: manifest.version }]]],
    ["channel_healthy", "0 while /healthz names the channel.", healthy],
    ["newest_audio_timestamp_seconds", "The end of the channel's newest audio.", newest],
    ...recorderMetrics(recording.status()),
    ["mirror_lag_seconds", "How far a mirror is behind.", lags],
    ["alarms", "How many alarms stand.", [[standing.length]]],
    ["alarm", "1 for each standing alarm.", standing],
    ["disk_free_bytes", "Free space, by the first folder on each disk.", ofDisks("freeBytes")],
    ["disk_size_bytes", "The size of each disk.", ofDisks("totalBytes")],
    ...clockMetrics(services),
  ];
}

function processMetrics({ monitoring }: Services): Metric[] {
  const { user, system } = process.cpuUsage();
  return [
    ["process_start_time_seconds", "When the server started.", [[
      Math.round(monitoring.startedMs() / SECOND_MS),
    ]]],
    ["process_cpu_seconds_total", "Processor time used.", [[(user + system) / 1e6]]],
    ["process_resident_memory_bytes", "Memory in use.", [[Deno.memoryUsage().rss]]],
  ];
}

/** The answer of `/metrics`, in Prometheus's text format. */
export async function metricsResponse(services: Services, health: Health): Promise<Response> {
  const registry = new Registry();
  const own = (await stationMetrics(services, health)).map((
    [name, ...rest],
  ): Metric => [`aircheck_${name}`, ...rest]);
  for (const [name, help, samples] of [...own, ...processMetrics(services)]) {
    const known = samples.filter(([value]) => value !== undefined);
    if (known.length === 0) continue;
    const options = { name, help, labelNames: Object.keys(known[0][1] ?? {}), registers: [registry] };
    const metric = name.endsWith("_total") ? new Counter(options) : new Gauge(options);
    for (const [value, labels = {}] of known) metric.inc(labels, Number(value));
  }
  const headers = { "Content-Type": registry.contentType, "Cache-Control": "no-store" };
  return new Response(await registry.metrics(), { headers });
}
