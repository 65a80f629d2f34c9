import type { App } from "./context.ts";

/** `/api/openapi.json`: the manual's description of every route. */
export function addOpenApiRoute(app: App): void {
  app.get("/api/openapi.json", async (c) => {
    const text = await Deno.readTextFile(new URL("../docs/openapi.json", import.meta.url));
    return c.body(text, 200, { "Content-Type": "application/json" });
  });
}
