import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { Catalog } from "../archive/catalog.ts";
import { openStore } from "../archive/stores/open_store.ts";
import { oneAtATime } from "../async/one_at_a_time.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { log, setLogFormat } from "../base/log.ts";
import { keepDiskNotesIn } from "../files/known_disks.ts";
import { notesFolders } from "../files/station_notes.ts";
import { isUrl } from "../schema/fields.ts";
import { parseSettings, readSettingsText } from "../settings/load.ts";
import type { ChannelSettings, Settings } from "../settings/schema.ts";
import { type Database, openDatabase } from "../state/database.ts";
import type { Calendar } from "../time/broadcast_day.ts";
import { StationClock } from "../time/clock.ts";
import type { Channel } from "../timeline/channel.ts";

/** Told after the settings have changed. It decides for itself what, if anything, to restart. */
export type ReloadListener = (previous: Settings) => void | Promise<void>;

/** The settings and what follows directly from them. Commands and the server both start from one. */
export class Station {
  /** Undefined under `serve`, which has no settings file. */
  readonly settingsPath: string | undefined;
  readonly clock: StationClock;
  /** The text that the settings were read from, where it is known. */
  settingsText: string | undefined;
  /** Why the settings file is not wholly in force, while it is not. */
  settingsFault: string | undefined;
  /** Told after every reload, taken or refused. */
  onReloadEnd: (() => Promise<void>) | undefined;
  #hasStandIn = false;
  #settings: Settings;
  #channels: ReadonlyMap<string, Channel> = new Map();
  #database: Database | undefined;
  readonly #listeners: ReloadListener[] = [];
  readonly #reloading = oneAtATime();

  constructor(settings: Settings, settingsPath?: string, clock: StationClock = new StationClock()) {
    this.settingsPath = settingsPath;
    this.clock = clock;
    if (settingsPath) keepDiskNotesIn(notesFolders(settingsPath));
    this.#settings = settings;
    this.#apply(settings);
  }

  /** Read it afresh each time: a reload replaces it. */
  get settings(): Settings {
    return this.#settings;
  }

  get calendar(): Calendar {
    return { timeZone: this.#settings.timezone, dayStartMs: this.#settings.day_start };
  }

  /** In the order of the settings file. */
  get channels(): ReadonlyMap<string, Channel> {
    return this.#channels;
  }

  /** Opened on first use, so that a command that only reads audio writes nothing. */
  get database(): Database {
    return this.#database ??= openDatabase(this.#settings.state_dir);
  }

  /** The state database cannot be used, so `database` is an empty one in memory, and knows nothing of the past. */
  get hasStandIn(): boolean {
    return this.#hasStandIn;
  }

  /** Whether any channel is recorded or mirrored here. */
  get hasSource(): boolean {
    return this.#channels.values().some((channel) => channel.hasSource);
  }

  /** Lends the station a database. Disposing takes it back, and drops the reload listeners added meanwhile. */
  runOn(database: Database, isStandIn: boolean): Disposable {
    const listenerCount = this.#listeners.length;
    this.close();
    this.#database = database;
    this.#hasStandIn = isStandIn;
    return {
      [Symbol.dispose]: () => {
        this.#listeners.length = listenerCount;
        this.#database = undefined;
      },
    };
  }

  /** The channel `id`, or a `not-found` error that lists the channels. */
  channel(id: string): Channel {
    const channel = this.#channels.get(id);
    if (channel) return channel;
    const known = [...this.#channels.keys()].join(", ") || "none";
    throw new AircheckError("not-found", `There is no channel "${id}". Channels: ${known}`);
  }

  onReload(listener: ReloadListener): void {
    this.#listeners.push(listener);
  }

  /** Reads the settings file again and applies it. Bad settings throw, and the old ones stay. */
  reload(): Promise<void> {
    return this.#reloading(() => this.#reload().finally(this.onReloadEnd));
  }

  /** Does some work while no reload is under way. */
  betweenReloads(work: () => Promise<void>): Promise<void> {
    return this.#reloading(work);
  }

  close(): void {
    this.#database?.close();
    this.#database = undefined;
  }

  async #reload(): Promise<void> {
    if (!this.settingsPath) throw new AircheckError("conflict", "This server runs with no settings file");
    const previous = this.#settings;
    let loaded: Settings;
    try {
      const text = await readSettingsText(this.settingsPath);
      loaded = parseSettings(text, this.settingsPath);
      this.settingsText = text;
      this.settingsFault = undefined;
    } catch (error) {
      this.settingsFault = `The new settings are refused and the old ones stay. ${messageOf(error)}`;
      throw error;
    }
    const { state_dir, server: { host, port, tls } } = previous;
    const next = { ...loaded, state_dir, server: { ...loaded.server, host, port, tls } };
    if (!isDeepStrictEqual(fixedAtStart(previous), fixedAtStart(loaded))) {
      log.warn("state_dir, server.host, server.port and server.tls change only at the next start");
    }
    this.#apply(next);
    for (const listener of this.#listeners) {
      try {
        await listener(previous);
      } catch (error) {
        this.settingsFault = `Part of the new settings could not be applied: ${messageOf(error)}`;
        log.error(this.settingsFault);
      }
    }
  }

  #apply(settings: Settings): void {
    const previous = this.#settings;
    this.#settings = settings;
    setLogFormat(settings.log_format);
    this.#channels = new Map(
      Object.entries(settings.channels).map(([id, { title, timezone, pattern, offset, source }]) => {
        const cacheDir = join(settings.state_dir, "cache", id);
        const kept = isDeepStrictEqual(catalogInputs(previous, id), catalogInputs(settings, id));
        const catalog = (kept ? this.#channels.get(id)?.catalog : undefined) ?? new Catalog({
          stores: locationsOf(settings.channels[id]).map((location) => openStore(location, settings)),
          timeZone: timezone ?? settings.timezone,
          pattern,
          offsetMs: offset,
          cacheDir,
        });
        const { calendar, clock } = this;
        return [id, {
          id,
          title: title?.trim() || id,
          calendar,
          clock,
          catalog,
          hasSource: !!source,
          cacheDir,
        }];
      }),
    );
  }
}

function fixedAtStart({ state_dir, server }: Settings): unknown[] {
  return [state_dir, server.host, server.port, server.tls];
}

function catalogInputs(settings: Settings, id: string): unknown[] {
  const channel = settings.channels[id];
  const locations = channel ? locationsOf(channel) : [];
  const remote = locations.some(isUrl) && [settings.peers, settings.s3];
  return [channel?.timezone ?? settings.timezone, locations, remote, channel?.pattern, channel?.offset];
}

/** A channel plays from where it ships to, since the local copies may have been dropped. */
function locationsOf({ folders, ship }: ChannelSettings): string[] {
  return ship && !folders.includes(ship.to) ? [...folders, ship.to] : folders;
}
