// The logs that aircheck writes itself: a stream's titles, what a playout system posts, and a contact.
import { isSameSecret } from "../access/secrets.ts";
import type { Airing } from "../asrun/kept/format.ts";
import { KeptLog } from "../asrun/kept/kept_log.ts";
import type { LogSettings } from "../asrun/settings.ts";
import { repeat } from "../async/loop.ts";
import type { AlarmSink } from "../base/alarm_sink.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { say } from "../base/words/phrase.ts";
import type { HidDriver } from "../devices/hid.ts";
import type { AlarmBook } from "../monitor/alarm_book.ts";
import { followContact } from "../monitor/inputs.ts";
import type { RecorderStatus } from "../record/status.ts";
import type { Settings } from "../settings/schema.ts";
import { MINUTE_MS, SECOND_MS } from "../time/span.ts";
import { logsOf, titleLogOf } from "./asrun.ts";
import { followSettings } from "./follow_setting.ts";
import type { Station } from "./station.ts";

/** The kept logs of a running server. */
export interface KeptLogService extends AsyncDisposable {
  /** The log of a channel that has this token. It throws if none has. */
  logWithToken(channelId: string, token: string): LogSettings;
  /** Adds an entry, or with no text ends the one on air. It is on the disk when this returns. */
  post(channelId: string, log: LogSettings, airing: Airing): Promise<Airing>;
}

function contactLogs({ channels }: Settings): [subject: string, { id: string; log: LogSettings }][] {
  return Object.entries(channels).flatMap(([id, { logs }]) =>
    logs.filter(({ contact }) => contact).map((
      log,
    ): [string, { id: string; log: LogSettings }] => [`${id} log ${log.name}`, { id, log }])
  );
}

/** Starts keeping every channel's logs. */
export function startKeptLogs(
  station: Station,
  alarms: AlarmSink & Pick<AlarmBook, "clearOthers">,
  recording: { status(): readonly Pick<RecorderStatus, "id" | "titles" | "writtenToMs">[] },
  driver?: HidDriver,
): KeptLogService {
  const { clock } = station;
  const writers = new Map<string, { id: string; name: string; writer: KeptLog }>();
  /** For each channel whose titles are followed, those that have been dealt with. */
  const seen = new Map<string, { writer: KeptLog; keys: ReadonlySet<string> }>();
  const writerOf = (id: string, { name, folder }: LogSettings): KeptLog =>
    writers.getOrInsertComputed(
      folder,
      () => ({ id, name, writer: new KeptLog(folder, () => station.calendar) }),
    ).writer;

  /** Gives the reason if it fails. */
  async function flush(folder: string): Promise<string | undefined> {
    const { id, name, writer } = writers.get(folder)!;
    try {
      await writer.flush();
      alarms.clear("log-failed", folder);
    } catch (error) {
      const message = `The log "${name}" of ${id} cannot be written: ${
        messageOf(error)
      }. Check the folder ${folder}.`;
      alarms.raise(
        "log-failed",
        folder,
        message,
        say("log-failed", { channel: id, name, folder, cause: messageOf(error) }),
      );
      return message;
    }
  }

  function takeTitles(isLast: boolean): void {
    for (const { id, titles = [], writtenToMs } of recording.status()) {
      const log = id in station.settings.channels && titles.length > 0 ? titleLogOf(station, id) : undefined;
      const before = seen.get(id);
      if (log) {
        const writer = writerOf(id, log);
        const keys = titles.map(({ atMs, text }) => `${atMs} ${text}`);
        titles.forEach(({ text, atMs }, at) => before?.keys.has(keys[at]) || writer.follow(text, atMs));
        seen.set(id, { writer, keys: new Set(keys) });
      }
      if (!log || isLast) seen.get(id)?.writer.end(writtenToMs ?? clock.nowMs());
      if (!log) seen.delete(id);
    }
  }

  async function tend(isLast: boolean): Promise<void> {
    takeTitles(isLast);
    await Promise.all(writers.keys().map(flush));
  }

  function listen({ id, log }: { id: string; log: LogSettings }, subject: string): AsyncDisposable {
    const [writer, contact] = [writerOf(id, log), log.contact!];
    const onChange = (isClosed: boolean, agoMs: number): void => {
      if (isClosed === contact.invert) writer.end(clock.nowMs() - agoMs);
      else writer.begin({ fromMs: clock.nowMs() - agoMs, text: contact.text });
    };
    const watch = followContact(contact, clock, onChange, (fault) => {
      if (!fault) return alarms.clear("log-failed", subject);
      writer.end(clock.nowMs());
      alarms.raise(
        "log-failed",
        subject,
        `The contact of the log "${log.name}" of ${id} cannot be read: ${fault}. Check the USB box.`,
        say("log-failed.contact", { channel: id, name: log.name, cause: fault }),
      );
    }, driver);
    return {
      async [Symbol.asyncDispose](): Promise<void> {
        await watch[Symbol.asyncDispose]();
        writer.end(clock.nowMs());
        alarms.clear("log-failed", subject);
      },
    };
  }

  const stack = new AsyncDisposableStack();
  stack.defer(() => tend(true));
  stack.use(
    repeat(
      { what: "write the kept logs", clock, everyMs: SECOND_MS, deadlineMs: MINUTE_MS },
      () => tend(false),
    ),
  );
  stack.use(followSettings(station, contactLogs, listen));
  const forgetRemoved = async (): Promise<void> => {
    await tend(false);
    const folders = [...station.channels.keys()].flatMap((
      id,
    ) => [...logsOf(station, id), titleLogOf(station, id)])
      .flatMap((log) => log?.folder ?? []);
    for (const folder of writers.keys()) if (!folders.includes(folder)) writers.delete(folder);
    alarms.clearOthers("log-failed", [
      ...writers.keys(),
      ...contactLogs(station.settings).map(([subject]) => subject),
    ]);
  };
  alarms.clearOthers("log-failed", contactLogs(station.settings).map(([subject]) => subject));
  station.onReload(forgetRemoved);

  return {
    logWithToken(channelId, token): LogSettings {
      const logs = station.channels.has(channelId) ? logsOf(station, channelId) : [];
      const log = logs.find((one) => one.token !== undefined && isSameSecret(one.token, token));
      if (log) return log;
      throw new AircheckError(
        "unauthorized",
        "No log of this channel has that token. Set token in its [[channels.ID.logs]].",
      );
    },
    async post(channelId, log, airing): Promise<Airing> {
      const writer = writerOf(channelId, log);
      if (airing.text === "") writer.end(airing.fromMs);
      const kept = airing.text === "" ? airing : writer.begin(airing);
      const failure = await flush(log.folder);
      if (failure) {
        throw new AircheckError(
          "failed",
          `The log "${log.name}" cannot be written now. The entry waits in memory: do not send it again.`,
        );
      }
      return kept;
    },
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}
