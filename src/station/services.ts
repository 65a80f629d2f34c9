import { together } from "../async/loop.ts";
import { failFastOnLocks } from "../state/database.ts";
import { type AccessService, startAccess } from "./access.ts";
import type { AlarmService } from "./alarms.ts";
import { type AsrunService, startAsrun } from "./asrun.ts";
import { type DeliveryService, startDelivery } from "./delivery.ts";
import { startNotingDisks } from "./disk_notes.ts";
import { type KeptLogService, startKeptLogs } from "./kept_logs.ts";
import { type MonitoringService, startMonitoring } from "./monitoring.ts";
import type { RecordingService } from "./recording.ts";
import { type ReplicationService, startReplication } from "./replication.ts";
import { startRetention } from "./retention.ts";
import { type SpotService, startSpots } from "./spots.ts";
import type { Station } from "./station.ts";
import { startTimekeeping, type TimekeepingService } from "./timekeeping.ts";

/** Everything that runs in a server. */
export interface Services extends AsyncDisposable {
  readonly station: Station;
  readonly alarms: AlarmService;
  readonly timekeeping: TimekeepingService;
  readonly recording: RecordingService;
  readonly asrun: AsrunService;
  readonly keptLogs: KeptLogService;
  readonly spots: SpotService;
  readonly delivery: DeliveryService;
  readonly replication: ReplicationService;
  readonly monitoring: MonitoringService;
  readonly access: AccessService;
}

/**
 * Starts every service around the recorder and the alarms, which run already and are stopped by their owner. The
 * rest stop together, also when one fails to start. It is called again whenever the state database is replaced.
 */
export async function startServices(
  station: Station,
  alarms: AlarmService,
  recording: RecordingService,
): Promise<Services> {
  await using stack = new AsyncDisposableStack();
  const others: AsyncDisposable[] = [];
  stack.use(together(others));
  const add = <T extends AsyncDisposable>(service: T): T => (others.push(service), service);
  const timekeeping = add(await startTimekeeping(station, alarms));
  alarms.clearOthers("recording-stalled", recording.status().map(({ id }) => id));
  const asrun = add(await startAsrun(station));
  const keptLogs = add(startKeptLogs(station, alarms, recording));
  const spots = add(startSpots(station, alarms));
  const delivery = add(await startDelivery(station, alarms));
  const replication = add(await startReplication(station, alarms));
  add(startRetention({ station, alarms, recording }));
  add(startNotingDisks(station));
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
    keptLogs,
    spots,
    delivery,
    replication,
    monitoring,
    access,
    [Symbol.asyncDispose]: () => running.disposeAsync(),
  };
}
