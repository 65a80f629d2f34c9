// Backups as the API and `--json` give them. It imports nothing, so that the client can use it.

/** Which backup something is about. */
export interface BackupLabel {
  readonly channel: string;
  /** The first and the last broadcast day. */
  readonly from: string;
  readonly to: string;
  readonly dest: string;
  readonly trigger: "command" | "console" | "schedule";
}

/** What a backup would copy. */
export interface PlanJson {
  readonly dest: string;
  readonly files: {
    readonly name: string;
    readonly kind: "recording" | "log";
    readonly state: "new" | "present" | "different";
    readonly bytes: number;
    readonly from?: string;
    readonly to?: string;
  }[];
  readonly needed_bytes: number;
  readonly free_bytes: number | null;
  readonly warnings: readonly string[];
}

/** A backup that runs or has run. */
export interface JobJson extends BackupLabel {
  readonly state: "running" | "done" | "failed" | "stopped";
  readonly file: string | null;
  readonly done_bytes: number;
  readonly total_bytes: number;
  readonly copied: number;
  readonly present: number;
  readonly warnings: readonly string[];
  readonly problems: readonly string[];
  readonly error: string | null;
}

/** A backup that succeeded. */
export interface HistoryJson extends BackupLabel {
  readonly time: string;
  readonly files: number;
  readonly bytes: number;
}

/** The answer of `GET /api/backups`. */
export interface BackupsJson {
  /** The running backup, or else the last one since the server started. */
  readonly job: JobJson | null;
  readonly history: HistoryJson[];
  readonly defaults: { neighbours: boolean; compare: "hash" | "size"; logs: boolean };
  readonly channels: { id: string; title: string; dest: string | null }[];
  /** Where the console may back up to: `backup.dest` and `backup.console_dests`. */
  readonly places: string[];
  /** With no `dest`, automatic backups are discs. */
  readonly automatic: { every_days: number; dest: string | null } | null;
}
