import { cutListSchema, withExactTimes } from "../../src/deliver/disc/cut_list.ts";
import { loadList, removeList, savedLists, saveList } from "../../src/deliver/disc/saved_lists.ts";
import { deliveryContext } from "../../src/station/delivery_context.ts";
import type { Services } from "../../src/station/services.ts";
import { audit } from "../access/guard.ts";
import type { App } from "../context.ts";
import { jsonBody } from "../json_body.ts";

/** Cut lists that are saved under a name. */
export function addCutListRoutes(app: App, services: Services): void {
  const { station } = services;

  app.get("/api/cut-lists", (c) => c.json({ lists: savedLists(station.database) }));

  app.get("/api/cut-lists/:name", (c) => c.json(loadList(station.database, c.req.param("name"))));

  app.put("/api/cut-lists/:name", async (c) => {
    const list = withExactTimes(deliveryContext(station), await jsonBody(c, cutListSchema));
    saveList(station.database, c.req.param("name"), list);
    audit(c, services, "cut-list-save", c.req.param("name"));
    return c.json(list);
  });

  app.delete("/api/cut-lists/:name", (c) => {
    removeList(station.database, c.req.param("name"));
    audit(c, services, "cut-list-remove", c.req.param("name"));
    return c.body(null, 204);
  });
}
