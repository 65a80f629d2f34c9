import type { Layout } from "../audio/layout.ts";
import type { ByteRange } from "../audio/mpeg/damage.ts";
import type { Store, StoreStat } from "./stores/store.ts";

/** A stored file whose name gives a time. Listing a year of them reads no file. */
export interface RecordingFile {
  readonly store: Store;
  readonly path: string;
  /** The time in its name, plus the channel's `offset`. */
  readonly namedMs: number;
}

/** What a reader found wrong with a recording. */
export type Trouble = { readonly damage: readonly ByteRange[] } | { readonly failedAtByte: number };

/** A stored file that has been inspected. For a growing file, this is its state at that moment. */
export interface Recording extends RecordingFile, StoreStat {
  readonly layout: Layout;
  /** The instant of its first sample, after trimming. */
  readonly startMs: number;
  readonly endMs: number;
  /** It carries our mark and still has the name we gave it, so its place is exact. */
  readonly isExact: boolean;
  /** Reports trouble to the catalog, which uses it when it next inspects the file. It never rejects. */
  report?(trouble: Trouble): Promise<void>;
}

/** Something in a channel's folders that gives no audio, and why. */
export interface IgnoredFile {
  readonly store: Store;
  readonly path: string;
  readonly reason: string;
  /** Set if the file should have audio, but that audio is unreadable now or is damaged. */
  readonly fault?: "unreadable" | "damaged";
  readonly size?: number;
}
