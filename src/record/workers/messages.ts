// What the main thread and a recording worker say to each other.
import type { ChannelSpec } from "../spec.ts";
import type { ChannelReport, LevelReading } from "../status.ts";

/** What every worker is kept told of. */
export interface Conditions {
  readonly clockOffsetMs: number;
  /** Someone is watching the meters. */
  readonly wantsSpectrum: boolean;
  readonly diskNoteFolders: readonly string[];
  /** The folders of threads that were given up. One that is stuck in a system call still holds their locks. */
  readonly abandonedFolders: readonly string[];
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
  | { readonly kind: "programs"; readonly pids: readonly number[] }
  | { readonly kind: "levels"; readonly readings: readonly LevelReading[] };
