import type { Catalog } from "../archive/catalog.ts";
import type { Calendar } from "../time/broadcast_day.ts";
import type { Clock } from "../time/clock.ts";

/** All that is needed to play a channel. */
export interface Channel {
  readonly id: string;
  readonly title: string;
  readonly calendar: Calendar;
  readonly clock: Clock;
  readonly catalog: Catalog;
  /** It has a `source`, so aircheck may write to its folders. Without one it is strictly read-only. */
  readonly hasSource: boolean;
  /** A cache folder in `state_dir`, for data that can be computed again. It may not exist yet. */
  readonly cacheDir: string;
}
