import assert from "node:assert/strict";
import { findFaults, importsOf } from "../../tools/check_imports.ts";

const faultsOf = (modules) =>
  findFaults(new Map(Object.entries(modules).map(([path, text]) => [path, importsOf(path, text)])));

Deno.test("the import check finds a cycle and an import from a later layer", () => {
  assert.deepEqual(
    faultsOf({
      "src/audio/a.ts": 'import {\n  b,\n} from "./b.ts";',
      "src/audio/b.ts": 'const a = await import("./a.ts");\nimport type { C } from "../archive/c.ts";',
      "src/archive/c.ts": 'import type { B } from "../audio/b.ts";',
    }),
    [
      "cycle: src/audio/a.ts → src/audio/b.ts → src/audio/a.ts",
      "cycle: src/audio/b.ts → src/archive/c.ts → src/audio/b.ts",
      "src/audio/b.ts imports src/archive/c.ts, from a later layer",
    ],
  );
});
