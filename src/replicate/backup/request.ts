// A backup's request, its files and its result.
import type { NoteBook } from "../../archive/notes/note_book.ts";
import type { Store } from "../../archive/stores/store.ts";
import type { IsoDate } from "../../time/broadcast_day.ts";
import type { Span } from "../../time/span.ts";
import type { Channel } from "../../timeline/channel.ts";
import type { StoredFile } from "../copy_file.ts";

/** The as-run logs of a backup's days. */
export interface BackupLogs {
  readonly files: readonly { path: string; backupPath: string; byteLength: number }[];
  /** Small files that say how the logs are read. */
  readonly notes: readonly { backupPath: string; text: string }[];
  readonly warnings: readonly string[];
}

/** What to back up, and where to. */
export interface BackupRequest {
  readonly channel: Channel;
  /** The first and the last broadcast day. */
  readonly from: IsoDate;
  readonly to: IsoDate;
  readonly dest: Store;
  /** Add one more recording on each side. */
  readonly neighbours: boolean;
  /** Names in the backup to leave out, in which `*` and `?` are wildcards. */
  readonly exclude: readonly string[];
  readonly compare: "hash" | "size";
  /** If a different file has the same name, move it aside. Otherwise that file stays and the backup fails. */
  readonly force?: boolean;
  /** The notes and holds that overlap the copied recordings are copied too. */
  readonly noteBook?: NoteBook;
  /** The destination has the channel's earlier days too, and a hold is usually put on those. */
  readonly takesAllNotes?: boolean;
  findLogs?(): Promise<BackupLogs>;
}

/** One file of a backup. */
export interface BackupItem extends StoredFile {
  readonly kind: "recording" | "log";
  /** Its path in the backup. */
  readonly name: string;
  readonly size: number;
  /** Absent for a log, and for a recording that holds no audio. */
  readonly span?: Span;
  /** Judged by the file's size. */
  readonly state: "new" | "present" | "different";
}

/** What a backup did. It has succeeded if there are no `problems`. */
export interface BackupResult {
  copied: number;
  present: number;
  /** Of all its files, copied now or before. */
  bytes: number;
  readonly warnings: string[];
  readonly problems: string[];
}
