// Reading a large log keeps about 20 MB alive, but V8 lets 100 MB of spent rows pile up before it looks for them.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

let collect: (() => void) | false | undefined;

const ROWS_PER_COLLECTION = 10_000;
let rowCount = 0;

/** Counts rows that are done with, and now and then frees their memory, if the runtime allows. That takes 20 ms. */
export function countSpentRows(count: number): void {
  if ((rowCount += count) < ROWS_PER_COLLECTION) return;
  rowCount = 0;
  if (collect === undefined) {
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("typeof gc === 'function' && gc");
  }
  if (collect) collect();
}
