import type { Phrase } from "./words/template.ts";

/** The conditions that need a person. */
export type AlarmKind =
  | "source-lost"
  | "recording-stalled"
  | "start-failed"
  | "state-failed"
  | "settings-refused"
  | "dead-air"
  | "wrong-audio"
  | "files-stalled"
  | "audio-unreadable"
  | "audio-damaged"
  | "clock-wrong"
  | "disk-low"
  | "write-error"
  | "master-clock-lost"
  | "merge-failed"
  | "publish-failed"
  | "backup-failed"
  | "disc-failed"
  | "replication-failed"
  | "checksum-failed"
  | "retention-failed"
  | "retention-short"
  | "retention-fast"
  | "export-failed"
  | "contact-lost"
  | "log-failed"
  | "notify-failed"
  | "work-stalled";

/**
 * Where features report trouble. An alarm is identified by its kind and subject (a channel id where it
 * concerns one channel). Raising a standing alarm or clearing an absent one does nothing, so callers may
 * simply report the present state as often as they like.
 *
 * `message` is the English line that the log and programs get. People get `phrase`, in their language.
 */
export interface AlarmSink {
  raise(kind: AlarmKind, subject: string, message: string, phrase: Phrase): void;
  clear(kind: AlarmKind, subject: string): void;
  /** Logs and keeps something worth knowing that needs no action, such as a clock step. */
  note(kind: string, subject: string, message: string, phrase: Phrase): void;
}
