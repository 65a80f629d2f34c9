import assert from "node:assert/strict";
import { Validator } from "@seriousme/openapi-schema-validator";
import { Ajv2020 } from "ajv/dist/2020.js";
import description from "../../docs/openapi.json" with { type: "json" };
import { createApp } from "../../routes/app.ts";
import { openStation } from "../../src/commands/open_station.ts";
import { startServer } from "../../src/commands/server.ts";
import { makeDemoStation } from "../../src/demo/station_folder.ts";
import { adminOf } from "../support/admin.ts";
import { ONE_CHANNEL } from "../support/archive.ts";
import { serverIn } from "../support/server.ts";
import { scratch } from "../support/tools.ts";

const operations = Object.entries(description.paths).flatMap(([path, methods]) =>
  Object.entries(methods).filter(([method]) => method !== "parameters")
    .map(([method, operation]) => ({ method: method.toUpperCase(), path, operation }))
);

Deno.test("the description is valid OpenAPI, and its references lead somewhere", async () => {
  assert.deepEqual(await new Validator().validate(structuredClone(description)), { valid: true });
});

Deno.test("the description has every route of the server and no other", async () => {
  using dir = scratch();
  await using server = await serverIn(dir.path, ONE_CHANNEL);
  // A route's parameters are compared by their place. A pattern that ends in an extension keeps it.
  const served = createApp(server.services).routes.filter(({ method }) => method !== "ALL").map(
    ({ method, path }) =>
      `${method} ${
        path.replace(/:\w+(?:\{.*?(?:\\(\.\w+))?\}(?=\/|$))?|\*/g, (_, extension = "") => `{}${extension}`)
      }`,
  );
  const described = operations.map(({ method, path }) => `${method} ${path.replace(/\{\w+\}/g, "{}")}`);
  assert.deepEqual(new Set(described), new Set(served));
  assert.deepEqual(await (await fetch(`${server.url}/api/openapi.json`)).json(), description);
});

Deno.test("the JSON that the demo station answers fits the description", async () => {
  using dir = scratch();
  await using server = await startServer(await openStation({ config: await makeDemoStation(dir.path, 0) }));
  const admin = await adminOf(server);
  await admin.fetch("/api/spots?name=acme&channel=ch1&like_from=2015-01-01T12:03&like_to=12:03:30", {
    method: "POST",
  });
  const ajv = new Ajv2020({ strict: false, validateFormats: false });
  const samples = {
    id: "ch1",
    date: "2015-01-01",
    from: "2015-01-01",
    to: "2015-01-01",
    q: "acme",
    spot: "acme",
  };
  const checked = [];
  for (const { method, path, operation } of operations) {
    const schema = operation.responses[200]?.content?.["application/json"]?.schema;
    const url = path.replace("/channels/{id}", "/channels/ch1").replace("{date}", samples.date);
    if (method !== "GET" || !schema || url.includes("{")) continue;
    const query = (operation.parameters ?? []).filter((given) => given.in === "query" && given.required)
      .map(({ name }) => [name, samples[name]]);
    // Searching all of the demo would take long.
    if (url.endsWith("/find")) query.push(["from", "2015-01-01T12:03"], ["to", "12:04"]);
    const response = await admin.fetch(`${url}?${new URLSearchParams(query)}`);
    const body = await response.json();
    assert(String(response.status) in operation.responses, `${path}: ${JSON.stringify(body)}`);
    assert(
      ajv.validate({ ...schema, components: description.components }, body),
      `${path}: ${ajv.errorsText()}`,
    );
    checked.push(path);
  }
  assert(checked.includes("/api/channels/{id}/coverage") && checked.includes("/api/recording"));
});
