import type { Processing } from "../render/processing.ts";
import type { Channel } from "../timeline/channel.ts";
import type { Piece } from "../timeline/piece.ts";
import type { Slice } from "../timeline/slice.ts";
import type { AudioRequest } from "./request.ts";

/** What the bytes of an answer are made from. */
export interface Material {
  readonly channel: Channel;
  readonly request: AudioRequest;
  readonly pieces: readonly Piece[];
  /** Set where the answer goes on past the pieces: its whole length, and how far the clock has run past them. */
  readonly live?: { readonly durationMs: number; readonly lagMs: number };
}

/** The bytes of an answer. */
export interface Body {
  readonly header: readonly Uint8Array[];
  readonly audio: readonly Slice[];
  readonly isRendered: boolean;
}

/** Rendering waits for this much audio past what it makes, as its filters, the limiter and the encoder look ahead. */
export function renderAheadMs({ attackMs = 0 }: Processing = {}): number {
  return 200 + attackMs;
}

/** The renderer loads a decoder and workers. An answer that only copies frames must not wait for them. */
export function loadRenderer(): Promise<typeof import("./rendition.ts")> {
  return import("./rendition.ts");
}
