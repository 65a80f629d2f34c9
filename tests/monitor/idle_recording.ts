import type { RecorderStatus } from "../../src/record/status.ts";
import type { RecordingService } from "../../src/station/recording.ts";

/** A recorder that writes nothing and says what a test tells it to, so that a simulated clock can run free. */
export function idleRecording(statuses: Partial<RecorderStatus>[] = []) {
  return { status: () => statuses, onLevels: () => new DisposableStack() } as unknown as RecordingService;
}
