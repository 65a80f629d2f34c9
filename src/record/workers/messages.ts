// What the main thread and a recording worker say to each other.
import type { ChannelSpec } from "../spec.ts";
import type { ChannelReport, LevelReading } from "../status.ts";

/** What every worker is kept told of. */
export interface Conditions {
  readonly clockOffsetMs: number;
  /** Someone is watching the meters. */
  readonly wantsSpectrum: boolean;
}

/** Calls for one channel are carried out in turn. */
export type RecorderCalls = {
  setConditions(conditions: Conditions): void;
  /** Gives the reason, if another recorder holds a folder. */
  start(spec: ChannelSpec): Promise<string | undefined>;
  retune(spec: ChannelSpec): Promise<void>;
  stop(id: string): Promise<void>;
};

/** A `report` comes twice a second, as a sign of life too. */
export type Notice =
  | { readonly kind: "stopped"; readonly id: string; readonly report?: ChannelReport }
  | { readonly kind: "report"; readonly reports: readonly ChannelReport[] }
  | { readonly kind: "levels"; readonly readings: readonly LevelReading[] };
