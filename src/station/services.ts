import { type AccessService, startAccess } from "./access.ts";
import { type AlarmService, startAlarms } from "./alarms.ts";
import { type AsrunService, startAsrun } from "./asrun.ts";
import { type DeliveryService, startDelivery } from "./delivery.ts";
import { type MonitoringService, startMonitoring } from "./monitoring.ts";
import { type RecordingService, startRecording } from "./recording.ts";
import { type ReplicationService, startReplication } from "./replication.ts";
import type { Station } from "./station.ts";
import { startTimekeeping, type TimekeepingService } from "./timekeeping.ts";

/** Everything that runs in a server. */
export interface Services extends AsyncDisposable {
  readonly station: Station;
  readonly alarms: AlarmService;
  readonly timekeeping: TimekeepingService;
  readonly recording: RecordingService;
  readonly asrun: AsrunService;
  readonly delivery: DeliveryService;
  readonly replication: ReplicationService;
  readonly monitoring: MonitoringService;
  readonly access: AccessService;
}

/** Starts every service. They stop in the reverse order, also when one of them fails to start. */
export async function startServices(station: Station): Promise<Services> {
  await using stack = new AsyncDisposableStack();
  const alarms = stack.use(await startAlarms(station));
  const timekeeping = stack.use(await startTimekeeping(station, alarms));
  const recording = stack.use(await startRecording(station, alarms));
  const asrun = stack.use(await startAsrun(station));
  const delivery = stack.use(await startDelivery(station, alarms));
  const replication = stack.use(await startReplication(station, alarms));
  const monitoring = stack.use(await startMonitoring(station, alarms, recording));
  const access = stack.use(await startAccess(station));
  const running = stack.move();
  return {
    station,
    alarms,
    timekeeping,
    recording,
    asrun,
    delivery,
    replication,
    monitoring,
    access,
    [Symbol.asyncDispose]: () => running.disposeAsync(),
  };
}
