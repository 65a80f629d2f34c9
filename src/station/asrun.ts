import type { Station } from "./station.ts";

export type AsrunService = AsyncDisposable;
export function startAsrun(_station: Station): Promise<AsrunService> {
  return Promise.resolve({ [Symbol.asyncDispose]: () => Promise.resolve() });
}
