import type { Clock } from "../time/clock.ts";
import { HOUR_MS, MINUTE_MS, SECOND_MS } from "../time/span.ts";

/** Other writers use up some of the space that a deletion frees, so seeing this share of it is enough. */
const PROOF_SHARE = 0.25;
/** ZFS and Btrfs give the room back at their next commit, which by default is 5 and 30 s away at most. */
const PATIENCE_MS = 40 * SECOND_MS;
/** Only another deletion can show whether the next file is also in a snapshot. */
const RETRY_MS = HOUR_MS;

/** Whether deleting makes room on a disk. It does not while a snapshot, a waste bin or a link keeps the files. */
export class Payoff {
  readonly #clock: Pick<Clock, "monotonicMs">;
  /** The deletions since the last one that was seen to make room. */
  #owed:
    | { count: number; bytes: number; lowestFreeBytes: number; sinceMs: number; lastMs: number }
    | undefined;

  constructor(clock: Pick<Clock, "monotonicMs">) {
    this.#clock = clock;
  }

  /** Takes a reading of the disk. */
  see(freeBytes: number): void {
    const owed = this.#owed;
    if (!owed) return;
    if (freeBytes - owed.lowestFreeBytes >= owed.bytes * PROOF_SHARE) this.#owed = undefined;
    else owed.lowestFreeBytes = Math.min(owed.lowestFreeBytes, freeBytes);
  }

  /** Takes the readings from just before and just after `bytes` were deleted. */
  deleted(bytes: number, freeBefore: number, freeAfter: number): void {
    if (freeAfter - freeBefore >= bytes * PROOF_SHARE) return this.forget();
    const lastMs = this.#clock.monotonicMs();
    const { count = 0, bytes: earlier = 0, sinceMs = lastMs, lowestFreeBytes = freeAfter } = this.#owed ?? {};
    this.#owed = { count: count + 1, bytes: earlier + bytes, lowestFreeBytes, sinceMs, lastMs };
    // The space from earlier deletions may have been freed meanwhile.
    this.see(freeAfter);
  }

  /** Starts afresh, as when the disk has room. */
  forget(): void {
    this.#owed = undefined;
  }

  /**
   * Whether to wait for deleted space to be freed: it would be enough, or `mostFiles` deletions have freed nothing. A
   * disk that `isFull` loses audio meanwhile, and another writer may just have used the space first. So the waits for a
   * full disk begin short, and double.
   */
  mustWait(shortBytes: number, mostFiles: number, isFull = false): boolean {
    const owed = this.#owed;
    if (!owed || (owed.bytes < shortBytes && owed.count < mostFiles)) return false;
    const waitMs = isFull ? Math.min(RETRY_MS, Math.max(MINUTE_MS, owed.lastMs - owed.sinceMs)) : RETRY_MS;
    return this.#clock.monotonicMs() - owed.lastMs < waitMs;
  }

  /** How much was deleted without freeing space, once that space is overdue. */
  get wastedBytes(): number {
    const owed = this.#owed;
    return owed && this.#clock.monotonicMs() - owed.sinceMs >= PATIENCE_MS ? owed.bytes : 0;
  }
}
