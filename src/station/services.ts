import { together } from "../async/loop.ts";
import { failFastOnLocks } from "../state/database.ts";
import { type AccessService, startAccess } from "./access.ts";
import { type AlarmService, startAlarms } from "./alarms.ts";
import { type AsrunService, startAsrun } from "./asrun.ts";
import { type DeliveryService, startDelivery } from "./delivery.ts";
import { type MonitoringService, startMonitoring } from "./monitoring.ts";
import { type RecordingService, startRecording } from "./recording.ts";
import { type ReplicationService, startReplication } from "./replication.ts";
import { startRetention } from "./retention.ts";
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

/**
 * Starts every service. The recordings stop first, then the rest together, and last the alarms, which all of them use.
 * The same holds when one fails to start.
 */
export async function startServices(station: Station): Promise<Services> {
  await using stack = new AsyncDisposableStack();
  const alarms = stack.use(await startAlarms(station));
  const others: AsyncDisposable[] = [];
  stack.use(together(others));
  const add = <T extends AsyncDisposable>(service: T): T => (others.push(service), service);
  const timekeeping = add(await startTimekeeping(station, alarms));
  const recording = stack.use(await startRecording(station, alarms));
  const asrun = add(await startAsrun(station));
  const delivery = add(await startDelivery(station, alarms));
  const replication = add(await startReplication(station, alarms));
  add(startRetention({ station, alarms, recording }));
  const monitoring = add(await startMonitoring(station, alarms, recording));
  const access = add(await startAccess(station));
  failFastOnLocks(station.database);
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
