import { editSettings } from "../../src/settings/edit.ts";
import { addChannel, changeChannel, removeChannel } from "../../src/settings/edit_channels.ts";
import { channelChange, newChannel } from "../../src/settings/edit_rules.ts";
import type { ChannelsSetupJson } from "../../src/station/preview/json_types.ts";
import type { Services } from "../../src/station/services.ts";
import { redact } from "../../src/base/log.ts";
import { adminOnly, audit } from "../access/guard.ts";
import type { App, RequestContext } from "../context.ts";
import { jsonBody } from "../json_body.ts";
import { addSourceRoutes, describeChannels } from "./sources.ts";

/** Adding, changing and removing channels. */
export function addChannelSetupRoutes(app: App, services: Services): void {
  const { station } = services;
  const endPreviews = addSourceRoutes(
    app,
    station,
    adminOnly,
    (c, source) => audit(c, services, "source-preview", source),
  );

  async function save(
    c: RequestContext,
    action: string,
    edit: (...given: Parameters<Parameters<typeof editSettings>[1]>) => string | Promise<string>,
  ): Promise<ChannelsSetupJson> {
    let made = "";
    await editSettings(station, async (table, file) => {
      made = await edit(table, file);
      endPreviews();
    });
    audit(c, services, action, redact(made));
    return await describeChannels(station);
  }

  app.post("/api/settings/channels", async (c) => {
    const added = await jsonBody(c, newChannel);
    return c.json(await save(c, "channel-add", (table, file) => addChannel(table, file, added)), 201);
  });

  app.patch("/api/settings/channels/:id", async (c) => {
    const [id, change] = [c.req.param("id"), await jsonBody(c, channelChange)];
    return c.json(await save(c, "channel-change", (table, file) => changeChannel(table, file, id, change)));
  });

  app.delete("/api/settings/channels/:id", async (c) => {
    const id = c.req.param("id");
    return c.json(await save(c, "channel-remove", (table, file) => removeChannel(table, file, id)));
  });
}
