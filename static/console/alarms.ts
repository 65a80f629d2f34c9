// The standing alarms, asked for once however many parts of the page show them.
import type { AlarmJson } from "../../src/monitor/alarm_json.ts";
import { api, ApiError } from "../ui/api.ts";
import { showError } from "../ui/toast.ts";

/** What is known of the alarms. */
export interface AlarmState {
  readonly alarms: readonly AlarmJson[];
  /** The server has stopped answering, so `alarms` is old. */
  readonly isUnreachable: boolean;
}

const POLL_MS = 2000;
const TIMEOUT_MS = 8000;
/** One lost request is not worth an alarm. */
const FAILURES_TO_ALARM = 3;

const listeners = new Set<(state: AlarmState) => void>();
let state: AlarmState | undefined;
let isPolling = false;
let acknowledgements = 0;

function publish(next: AlarmState): void {
  if (JSON.stringify(next) === JSON.stringify(state)) return;
  state = next;
  for (const listener of listeners) listener(next);
}

async function ask(failures: number): Promise<void> {
  try {
    const before = acknowledgements;
    const { alarms } = await api<AlarmState>("/api/alarms", { signal: AbortSignal.timeout(TIMEOUT_MS) });
    // An answer from before an acknowledgement would ring again.
    if (before === acknowledgements) publish({ alarms, isUnreachable: false });
    failures = 0;
  } catch (error) {
    if (!(error instanceof ApiError)) console.warn(error);
    if (++failures >= FAILURES_TO_ALARM) publish({ alarms: state?.alarms ?? [], isUnreachable: true });
  }
  setTimeout(() => ask(failures), POLL_MS);
}

/** Calls `listener` with the alarms, and whenever they change, until `signal` aborts. */
export function watchAlarms(listener: (state: AlarmState) => void, signal: AbortSignal): void {
  if (signal.aborted) return;
  listeners.add(listener);
  signal.addEventListener("abort", () => listeners.delete(listener));
  if (state) listener(state);
  if (!isPolling) ask(0);
  isPolling = true;
}

/** Acknowledges just these alarms: one that has come since they were shown must still ring. */
export async function acknowledge(shown: readonly AlarmJson[]): Promise<void> {
  for (const { id } of shown) {
    try {
      const { alarms } = await api<AlarmState>(`/api/alarms/${id}/acknowledge`, { method: "POST" });
      acknowledgements++;
      publish({ alarms, isUnreachable: false });
    } catch (error) {
      const hasCleared = error instanceof ApiError && error.status === 404;
      if (!hasCleared) return showError(error);
    }
  }
}
