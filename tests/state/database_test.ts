import assert from "node:assert/strict";
import { migrate, openDatabase } from "../../src/state/database.ts";
import { scratch } from "../support/tools.ts";

Deno.test("migrations run once, keep the data, roll back on failure and refuse a newer database", () => {
  using dir = scratch();
  using database = openDatabase(dir.at("state"));
  const first = "CREATE TABLE things (name TEXT); INSERT INTO things VALUES ('kept')";
  migrate(database, "things", [first]);
  assert.throws(() => migrate(database, "things", [first, "DELETE FROM things", "not sql"]), /syntax error/);
  migrate(database, "things", [first, "ALTER TABLE things ADD size INTEGER DEFAULT 1"]);
  assert.deepEqual(database.prepare("SELECT * FROM things").all().map((row) => ({ ...row })), [{
    name: "kept",
    size: 1,
  }]);
  assert.throws(() => migrate(database, "things", [first]), /come from a newer aircheck/);
});
