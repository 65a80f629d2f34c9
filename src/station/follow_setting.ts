import { isDeepStrictEqual } from "node:util";
import type { Settings } from "../settings/schema.ts";
import type { Station } from "./station.ts";

/** Keeps something running for a part of the settings: a reload that changes that part starts it afresh. */
export function followSetting<T>(
  station: Station,
  select: (settings: Settings) => T,
  start: (value: T) => AsyncDisposable | undefined,
): AsyncDisposable {
  let value = select(station.settings);
  let running = start(value);
  let isDisposed = false;
  station.onReload(async () => {
    const next = select(station.settings);
    if (isDeepStrictEqual(next, value)) return;
    await running?.[Symbol.asyncDispose]();
    running = isDisposed ? undefined : start(value = next);
  });
  return {
    async [Symbol.asyncDispose](): Promise<void> {
      isDisposed = true;
      await running?.[Symbol.asyncDispose]();
    },
  };
}
