import type { Services } from "../../src/station/services.ts";
import { audit, isAdmin } from "../access/guard.ts";
import type { App, RequestContext } from "../context.ts";
import { addMeterRoute } from "./meters.ts";
import { recorderJson } from "./status_json.ts";

/** The recorder's status and meters, and starting and stopping it. */
export function addRecordingRoutes(app: App, services: Services): void {
  const { recording, station } = services;

  function answer(c: RequestContext): Response {
    const channels = recording.status().flatMap((status) => {
      // During a reload, a channel may be gone from the settings and not yet from the recorder.
      const channel = station.channels.get(status.id);
      return channel ? [recorderJson(status, channel, isAdmin(c))] : [];
    });
    c.header("Cache-Control", "no-store");
    return c.json({ channels });
  }

  app.get("/api/recording", answer);
  addMeterRoute(app, services);

  for (const action of ["start", "stop"] as const) {
    const act = async (c: RequestContext, id?: string): Promise<Response> => {
      await recording[action](id);
      audit(c, services, `recording-${action}`, id ?? "all channels");
      return answer(c);
    };
    app.post(`/api/recording/${action}`, (c) => act(c));
    app.post(`/api/recording/:id/${action}`, (c) => act(c, station.channel(c.req.param("id")!).id));
  }
}
