import assert from "node:assert/strict";
import { PAGE, settingsPage, settingsTables } from "../../tools/settings_page.ts";

Deno.test("every setting says what it means", () => {
  const keys = settingsTables().flatMap(({ heading, settings }) => settings.map((s) => ({ heading, ...s })));
  assert(keys.some(({ heading, key }) => heading === "`[channels.ID.source]`" && key === "device"));
  assert.deepEqual(
    keys.filter(({ schema }) => !schema.description).map(({ heading, key }) => [heading, key]),
    [],
  );
});

Deno.test("docs/settings.md has every setting of the schema and no other (deno task docs renews it)", async () => {
  const unpadded = (text: string) => text.replace(/ +/g, " ").replace(/-{3,}/g, "---");
  assert.equal(unpadded(await Deno.readTextFile(PAGE)), unpadded(await settingsPage()));
});
