// What the main thread and a recording worker say to each other.
import type { ChannelSpec } from "../spec.ts";
import type { ChannelReport, LevelReading } from "../status.ts";

/** What every worker is kept told of. */
export interface Conditions {
  readonly clockOffsetMs: number;
  /** Someone is watching the meters. */
  readonly wantsPictures: boolean;
}

/** Orders for one channel are carried out in turn. */
export type Order =
  | { readonly kind: "conditions"; readonly conditions: Conditions }
  | { readonly kind: "start" | "retune"; readonly spec: ChannelSpec }
  | { readonly kind: "stop"; readonly id: string };

/** `started` and `stopped` answer orders. A `report` comes twice a second, as a sign of life too. */
export type Notice =
  | { readonly kind: "started"; readonly id: string; readonly conflict?: string }
  | { readonly kind: "stopped"; readonly id: string; readonly report?: ChannelReport }
  | { readonly kind: "report"; readonly reports: readonly ChannelReport[] }
  | { readonly kind: "levels"; readonly readings: readonly LevelReading[] }
  | { readonly kind: "warning"; readonly id: string; readonly message: string };
