import type { AgeGuard } from "../retention/age_guard.ts";
import type { Processing } from "../render/processing.ts";
import type { Database } from "../state/database.ts";
import type { Calendar } from "../time/broadcast_day.ts";
import type { Clock } from "../time/clock.ts";
import type { Channel } from "../timeline/channel.ts";
import type { DiscSettings } from "./disc/settings.ts";
import type { DistSettings } from "./site/settings.ts";
import type { MergeSettings } from "./programmes/settings.ts";
import type { PtburnSettings } from "./disc/ptburn/settings.ts";

/** What delivery needs of a station, as the settings stand at one moment. */
export interface DeliveryContext {
  readonly calendar: Calendar;
  readonly clock: Clock;
  readonly ageGuard: AgeGuard;
  /** With delivery's tables in it. */
  readonly database: Database;
  readonly stateDir: string;
  readonly stationTitle: string;
  /** The day on which a week begins, from 0 for Sunday. */
  readonly weekStart: number;
  readonly merge: MergeSettings;
  readonly dist?: DistSettings;
  readonly disc: DiscSettings;
  readonly ptburn?: PtburnSettings;
  /** The level options that apply unless a programme or a cut list has its own. */
  readonly processing: Readonly<Record<"disc" | "programme", Processing>>;
  hasChannel(id: string): boolean;
  channel(id: string): Channel;
}
