import { latestLink } from "../../src/archive/checksums/link.ts";
import { targetOf } from "../../src/station/replicas.ts";
import type { Services } from "../../src/station/services.ts";
import { adminOnly } from "../access/guard.ts";
import type { App } from "../context.ts";
import { addBackupRoutes } from "./backups.ts";
import { addFileRoutes } from "./files.ts";

/** Stored files for peers, the state of mirrors and checksums, and backups. */
export function addReplicateRoutes(app: App, services: Services): void {
  addFileRoutes(app, services);
  addBackupRoutes(app, services);
  app.get("/api/mirrors", adminOnly, (c) =>
    c.json({
      mirrors: services.replication.mirrors().map(({ channel, active, lagMs, upstreams }) => ({
        channel,
        active: active ?? null,
        lag_ms: lagMs ?? null,
        upstreams: upstreams.map(({ location, isGrowing, failure }) => ({
          location,
          growing: isGrowing,
          error: failure ?? null,
        })),
      })),
    }));
  app.get("/api/channels/:id/checksums", async (c) => {
    const { folders } = targetOf(services.station, c.req.param("id"));
    return c.json({
      links: await Promise.all(folders.map(async (store) => await latestLink(store) ?? null)),
    });
  });
}
