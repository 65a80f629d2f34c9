import type { Settings } from "../settings/schema.ts";
import type { Processing } from "./processing.ts";

/** Reads `gain`, `maximize`, `attack`, `release`, `loudness`, `speed` and `rate` from a query or from flags. */
export function parseProcessing(_options: Readonly<Record<string, string | undefined>>): Processing {
  return {};
}

/** What the settings ask for each kind of output. */
export function defaultProcessing(
  _settings: Pick<Settings, never>,
  _kind: "wav" | "disc" | "programme",
): Processing {
  return {};
}
