import { pathToFileURL } from "node:url";
import { AircheckError } from "../../src/base/errors.ts";
import type { Station } from "../../src/station/station.ts";
import { formatInstant, formatTimeOfDay } from "../../src/time/format.ts";
import type { App } from "../context.ts";
import { readAsset, sendAsset } from "./assets.ts";

/** What `/api/display` tells the pages. */
export interface DisplayJson {
  readonly title: string;
  readonly timezone: string;
  readonly day_start: string;
  /** By the station's clock. */
  readonly now: string;
  readonly week_start: "sunday" | "monday";
  readonly meter_red_line: number;
  readonly wall_columns: number;
  readonly fast_speed: number;
  /** Some other origin may embed the player. */
  readonly has_embed_origins: boolean;
  /** The longest life of a signed link. */
  readonly max_link_ms: number;
  /** The URL of each channel's logo, by its id, for those that have one. */
  readonly logos: Readonly<Record<string, string>>;
}

function describe({ settings, clock }: Station): DisplayJson {
  const { stylesheet: _, ...shown } = settings.display;
  const withLogo = Object.keys(settings.channels).filter((id) => settings.channels[id].logo);
  return {
    ...shown,
    timezone: settings.timezone,
    day_start: formatTimeOfDay(settings.day_start),
    now: formatInstant(clock.nowMs(), settings.timezone),
    has_embed_origins: settings.server.embed_origins.length > 0,
    max_link_ms: settings.server.max_link_length,
    logos: Object.fromEntries(withLogo.map((id) => [id, `/api/channels/${id}/logo`])),
  };
}

/** The display settings, and the channels' logos. */
export function addDisplayRoutes(app: App, station: Station): void {
  app.get("/api/display", (c) => c.json(describe(station), 200, { "Cache-Control": "no-store" }));

  app.get("/api/channels/:id/logo", async (c) => {
    const { id } = station.channel(c.req.param("id"));
    const { logo } = station.settings.channels[id];
    if (!logo) throw new AircheckError("not-found", `${id} has no logo`);
    return sendAsset(c, await readAsset(pathToFileURL(logo), c.req.path));
  });
}
