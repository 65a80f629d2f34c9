import assert from "node:assert/strict";
import { readSlices } from "../../src/timeline/read_slices.ts";

Deno.test("nothing is read or made for a listener who has left", async () => {
  const begun: string[] = [];
  const slice = (name: string) => ({
    kind: "made" as const,
    byteLength: 1,
    async *read() {
      begun.push(name);
      yield Uint8Array.of(0);
    },
  });
  const left = new AbortController();
  for await (const _ of readSlices([slice("first"), slice("second")], 0, 2, left.signal)) left.abort();
  await Array.fromAsync(readSlices([slice("later")], 0, 1, left.signal));
  assert.deepEqual(begun, ["first"]);
});
