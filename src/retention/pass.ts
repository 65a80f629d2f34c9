import { dirname, join, sep } from "node:path";
import { messageOf } from "../base/errors.ts";
import { log } from "../base/log.ts";
import { DAY_MS } from "../time/span.ts";
import { isBackup } from "../archive/backup_info.ts";
import type { Catalog } from "../archive/catalog.ts";
import { type Checksums, readChecksums } from "../archive/checksums/lists.ts";
import { noteRemoved, type Removal } from "../archive/checksums/note.ts";
import { isRecordersName } from "../archive/names/read_name.ts";
import type { Recording, RecordingFile } from "../archive/recording.ts";
import type { AgeGuard } from "./age_guard.ts";
import type { Store } from "../archive/stores/store.ts";
import { removeCompanions } from "./companions.ts";

/** Why a recording stays although a rule would delete it. */
export interface Obstacle {
  /**
   * `kept` is lasting. The other kinds are temporary, so newer recordings are not deleted instead. `doubt` means that
   * one copy of the holds is damaged, and the other copies have no hold on the recording.
   */
  readonly kind: "kept" | "reader" | "doubt" | "fault";
  readonly reason: string;
  /** What a person must be told, if anything. */
  readonly alarm?: string;
}

/** The settings by which recordings are deleted. */
export type Rule = "keep_days" | "keep_files" | "keep_free";

/** A channel with a source, as retention sees it. */
export interface KeptChannel {
  readonly id: string;
  readonly catalog: Catalog;
  readonly rules: {
    readonly keep_days: number;
    readonly keep_files: number;
    readonly keep_min_days: number;
    readonly pattern?: RegExp;
  };
  /** Its recordings are uploaded, and should stay until they have been. */
  readonly ships: boolean;
  /** Whether a recording is on hold, is being written or read, or belongs to a read-only channel. */
  findObstacle(recording: Recording): Promise<Obstacle | undefined>;
}

/** What a pass that deletes nothing has found: for each recording that a rule wants, the rule and any obstacle. */
export type Rehearsal = Map<
  string,
  { recording: Recording; channelId: string; rule: Rule; obstacle?: Obstacle }
>;

/** A catalog gives the same array until a file comes or goes, and time passing does not change the order. */
const orders = new WeakMap<readonly RecordingFile[], RecordingFile[]>();
/** Deletions not yet written to a folder's checksum lists, for example because the disk was still full. */
const unnoted = new WeakMap<Store, Removal[]>();

/** Where a file in a folder is. */
export function fullPathOf({ store, path }: RecordingFile): string {
  return join(store.folder!, path);
}

/** One pass over a channel's recordings. Every deletion goes through here, so every safeguard applies. */
export class RetentionPass {
  readonly channel: KeptChannel;
  /** The first thing that could not be done. */
  failure: string | undefined;
  readonly rehearsal: Rehearsal | undefined;
  readonly #guard: AgeGuard;
  readonly #backups = new Map<Store, Promise<boolean>>();
  readonly #checksums = new Map<Store, Promise<Checksums>>();

  constructor(channel: KeptChannel, guard: AgeGuard, rehearsal?: Rehearsal) {
    this.rehearsal = rehearsal;
    this.channel = channel;
    this.#guard = guard;
  }

  /** The age of a file by its name. Its audio can only be younger. */
  ageMs({ namedMs }: RecordingFile): number {
    return this.#guard.ageMs(namedMs - this.channel.catalog.offsetMs);
  }

  /** The files in the channel's folders in recording order. After a wrong clock, this differs from name order. */
  async oldestFirst(): Promise<readonly RecordingFile[]> {
    const files = await this.channel.catalog.files();
    if (!orders.has(files)) {
      // Newest first, since ages grow while they are worked out. A file with no age is dated in the future.
      const aged = files.filter(({ store, path }) =>
        store.folder && isRecordersName(path, this.channel.rules.pattern)
      ).reverse()
        .map((file) => ({ file, ageMs: this.ageMs(file) })).filter(({ ageMs }) => ageMs > 0);
      orders.set(files, aged.reverse().sort((a, b) => b.ageMs - a.ageMs).map(({ file }) => file));
    }
    return orders.get(files)!;
  }

  /** The file as a recording of the channel's own. Undefined if it holds no audio, or is part of a backup. */
  async recordingOf(file: RecordingFile): Promise<Recording | undefined> {
    if (await this.#backups.getOrInsertComputed(file.store, () => isBackup(file.store))) return undefined;
    return (await this.channel.catalog.recordings([file]))[0];
  }

  async isShipped({ store, path }: RecordingFile): Promise<boolean> {
    const { files } = await this.#checksums.getOrInsertComputed(store, () => readChecksums(store));
    return files.get(path)?.shippedTo !== undefined;
  }

  /** Whether all of a recording is `days` old. */
  isOlder(recording: Recording, days: number): boolean {
    const sinceEndMs = this.#guard.ageMs(recording.endMs - this.channel.catalog.offsetMs);
    return Math.min(this.ageMs(recording), sinceEndMs) >= days * DAY_MS;
  }

  /** Why a recording must not be deleted now, if there is a reason. */
  async findObstacle(recording: Recording): Promise<Obstacle | undefined> {
    const { keep_min_days } = this.channel.rules;
    if (!this.isOlder(recording, keep_min_days)) {
      return { kind: "kept", reason: `keep_min_days is ${keep_min_days}` };
    }
    const obstacle = await this.channel.findObstacle(recording);
    if (obstacle?.kind === "kept") return obstacle;
    // A link in the folder may lead into somebody else's archive.
    const [top, parent] = await Promise.all([
      Deno.realPath(recording.store.folder!),
      Deno.realPath(dirname(fullPathOf(recording))),
    ]);
    if (!(parent + sep).startsWith(join(top, sep))) {
      return { kind: "kept", reason: "it is in a linked folder" };
    }
    return obstacle;
  }

  /**
   * Deletes a recording, or returns the obstacle. If there is none, `around` is given the function that deletes.
   * Obstacles of the kinds in `despite` do not count.
   */
  async remove(
    recording: Recording,
    rule: Rule,
    { despite = [], around = (remove) => remove() }: {
      despite?: readonly Obstacle["kind"][];
      around?(remove: () => Promise<void>): Promise<void>;
    } = {},
  ): Promise<Obstacle | undefined> {
    const fullPath = fullPathOf(recording);
    let obstacle: Obstacle | undefined;
    try {
      obstacle = await this.findObstacle(recording);
      if (obstacle && despite.includes(obstacle.kind)) obstacle = undefined;
      if (!obstacle && !this.rehearsal) await around(() => this.#delete(recording, rule));
    } catch (error) {
      const reason = messageOf(error);
      obstacle = error instanceof Deno.errors.NotFound
        ? { kind: "kept", reason: "it has gone" }
        : { kind: "fault", reason, alarm: `Cannot delete ${fullPath}: ${reason}` };
    }
    this.failure ??= obstacle?.alarm;
    this.rehearsal?.set(fullPath, { recording, channelId: this.channel.id, rule, obstacle });
    await this.note(recording.store);
    return obstacle;
  }

  async #delete(recording: Recording, rule: Rule): Promise<void> {
    const { id, catalog, rules } = this.channel;
    const { store, path, startMs: fromMs, endMs: toMs } = recording;
    await store.remove(path);
    const why = rule === "keep_free" ? "keep_free needs the room" : `${rule} is ${rules[rule]}`;
    log.info(`Deleted ${fullPathOf(recording)}: ${why}`, { channel: id });
    unnoted.set(store, [...unnoted.get(store) ?? [], { path, fromMs, toMs, forSpace: rule === "keep_free" }]);
    catalog.invalidate();
    await removeCompanions(recording);
  }

  /** Tells a folder's checksum lists of the deletions that they do not know yet. */
  async note(store: Store): Promise<void> {
    const removed = unnoted.get(store);
    if (!removed) return;
    unnoted.delete(store);
    try {
      await noteRemoved(store, removed);
    } catch (error) {
      unnoted.set(store, [...removed, ...unnoted.get(store) ?? []]);
      this.failure ??= `Cannot note a deletion in ${store.location}: ${messageOf(error)}`;
    }
  }
}
