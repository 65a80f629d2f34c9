import type { DisplayJson } from "../../routes/client/display.ts";
import type { Calendar } from "../../src/time/broadcast_day.ts";
import { parseTimeOfDay } from "../../src/time/parse.ts";
import { api } from "./api.ts";

/** The display settings, with the station's calendar and clock. The browser's own zone and clock are never used. */
export interface Display extends DisplayJson {
  readonly calendar: Calendar;
  nowMs(): number;
}

/** Asks the server for them. */
export async function loadDisplay(): Promise<Display> {
  const json = await api<DisplayJson>("/api/display");
  const aheadMs = Date.parse(json.now) - Date.now();
  return {
    ...json,
    calendar: { timeZone: json.timezone, dayStartMs: parseTimeOfDay(json.day_start) },
    nowMs: () => Date.now() + aheadMs,
  };
}
