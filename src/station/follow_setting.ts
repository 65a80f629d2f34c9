import { isDeepStrictEqual } from "node:util";
import { together } from "../async/loop.ts";
import type { Settings } from "../settings/schema.ts";
import type { Station } from "./station.ts";

/** Keeps one thing running for each key that `select` gives. A reload restarts those whose value has changed. */
export function followSettings<T>(
  station: Station,
  select: (settings: Settings) => Iterable<readonly [key: string, value: T]>,
  start: (value: T, key: string) => AsyncDisposable | undefined,
): AsyncDisposable {
  const running = new Map<string, { value: T; work: AsyncDisposable | undefined }>();
  let isDisposed = false;

  function startMissing(): void {
    for (const [key, value] of select(station.settings)) {
      if (!running.has(key) && !isDisposed) running.set(key, { value, work: start(value, key) });
    }
  }

  async function stop(keys: readonly string[]): Promise<void> {
    await together(keys.map((key) => running.get(key)?.work))[Symbol.asyncDispose]();
    for (const key of keys) running.delete(key);
  }

  startMissing();
  station.onReload(async () => {
    const next = new Map(select(station.settings));
    await stop(
      [...running].filter(([key, { value }]) => !next.has(key) || !isDeepStrictEqual(next.get(key), value))
        .map(([key]) => key),
    );
    startMissing();
  });
  return {
    [Symbol.asyncDispose](): Promise<void> {
      isDisposed = true;
      return stop([...running.keys()]);
    },
  };
}

/** The same for one part of the settings. */
export function followSetting<T>(
  station: Station,
  select: (settings: Settings) => T,
  start: (value: T) => AsyncDisposable | undefined,
): AsyncDisposable {
  return followSettings(station, (settings) => [["", select(settings)]], start);
}
