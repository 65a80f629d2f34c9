// What the channel form asks before anything is saved. The console and the `setup` command both serve it.
import type { MiddlewareHandler } from "hono";
import { Deadline } from "../../src/async/deadline.ts";
import { utf8 } from "../../src/audio/bytes.ts";
import { AircheckError, messageOf } from "../../src/base/errors.ts";
import { redact } from "../../src/base/log.ts";
import { surveyDisks } from "../../src/monitor/disks.ts";
import { describeSource } from "../../src/record/sources/describe.ts";
import { hasEditableSource } from "../../src/settings/edit_channels.ts";
import { checkManaged } from "../../src/settings/edit_folder.ts";
import { previewRequest } from "../../src/settings/edit_rules.ts";
import type { Settings } from "../../src/settings/schema.ts";
import type { ChannelsSetupJson, ReadingJson, RootJson } from "../../src/station/preview/json_types.ts";
import type { Station } from "../../src/station/station.ts";
import { MINUTE_MS, SECOND_MS } from "../../src/time/span.ts";
import { clientStream } from "../client_limits.ts";
import type { App, Env, RequestContext } from "../context.ts";
import { jsonBody } from "../json_body.ts";

const KINDS = ["device", "url", "tone", "command", "mirror"] as const;
const MAX_PREVIEWS = 4;
const PREVIEW_MS = 5 * MINUTE_MS;
/** HLS gives nothing until its playlist has moved on. */
const SILENCE_MS = 30 * SECOND_MS;

async function describeRoot(settings: Settings, path: string): Promise<RootJson> {
  const idle = {
    folders: [path],
    source: true,
    format: "mp3",
    bitrate: 0,
    sample_rate: 0,
    mode: "mono",
  } as const;
  const { disks } = await surveyDisks({ ...settings, channels: { ...settings.channels, "": idle } });
  const disk = disks.find(({ folders }) => folders.includes(path));
  return {
    path,
    free_bytes: disk?.freeBytes ?? null,
    total_bytes: disk?.totalBytes ?? null,
    bytes_per_day: disk?.bytesPerDay ?? 0,
  };
}

/** The channels, and the places for new ones. */
export async function describeChannels({ settings }: Station): Promise<ChannelsSetupJson> {
  return {
    roots: await Promise.all(settings.console.roots.map((path) => describeRoot(settings, path))),
    channels: Object.entries(settings.channels).map(([id, channel]) => {
      const { title, source, format, folders } = channel;
      return {
        id,
        title: title?.trim() || id,
        kind: KINDS.find((kind) => source?.[kind]) ?? null,
        source: source ? describeSource(source) : null,
        device: source?.device ?? null,
        inputs: source?.inputs ?? null,
        format,
        folders: folders.map(redact),
        editable: hasEditableSource(channel),
      };
    }),
  };
}

/** Adds the routes. Returns a function that ends every preview, since one may hold the card that is to be recorded. */
export function addSourceRoutes(
  app: App,
  station: Station,
  allowed: MiddlewareHandler<Env>,
  onPreview: (c: RequestContext, source: string) => void = () => {},
): () => void {
  const previews = new Set<AbortController>();

  async function* lines(
    read: (signal: AbortSignal) => AsyncIterable<ReadingJson>,
    left: AbortSignal,
  ): AsyncGenerator<Uint8Array> {
    const line = (reading: ReadingJson): Uint8Array => utf8(`${JSON.stringify(reading)}\n`);
    const preview = new AbortController();
    using whole = new Deadline(PREVIEW_MS, AbortSignal.any([left, preview.signal]));
    using silence = new Deadline(SILENCE_MS, whole.signal);
    const forget = (): void => void previews.delete(preview);
    previews.add(preview);
    whole.signal.addEventListener("abort", forget);
    try {
      yield line({});
      for await (const reading of read(silence.signal)) {
        silence.renew(SILENCE_MS);
        yield line(reading);
      }
      silence.signal.throwIfAborted();
      yield line({ error: "it has ended" });
    } catch (error) {
      if (!whole.signal.aborted) yield line({ error: redact(messageOf(silence.signal.reason ?? error)) });
    } finally {
      preview.abort();
      forget();
    }
  }

  app.get("/api/settings/channels", allowed, async (c) => c.json(await describeChannels(station)));

  app.get("/api/settings/cards", allowed, async (c) => {
    const { surveyCards } = await import("../../src/station/preview/cards.ts");
    return c.json(
      await surveyCards(station.settings).then(
        (cards) => ({ cards, error: null }),
        (error) => ({ cards: [], error: messageOf(error) }),
      ),
    );
  });

  app.post("/api/settings/preview", allowed, async (c) => {
    const { url, device, input_count } = await jsonBody(c, previewRequest);
    checkManaged(station.settings);
    const { checkMeters } = await import("../../src/station/preview/cards.ts");
    const { cardReadings, streamReadings } = await import("../../src/station/preview/readings.ts");
    if (device) await checkMeters(station.settings, device);
    if (previews.size >= MAX_PREVIEWS) {
      throw new AircheckError("busy", `${MAX_PREVIEWS} sources are being tried already`);
    }
    onPreview(c, describeSource({ url, device }));
    const read = (signal: AbortSignal): AsyncIterable<ReadingJson> =>
      device ? cardReadings(device, input_count, signal) : streamReadings(url!, signal);
    return c.body(clientStream(c, (left) => lines(read, left)), 200, {
      "Content-Type": "application/x-ndjson",
      "Cache-Control": "no-store, no-transform",
      "X-Accel-Buffering": "no",
    });
  });

  return () => previews.forEach((preview) => preview.abort());
}
