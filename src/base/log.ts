/** Facts that go with a log line. */
export type LogFields = Readonly<Record<string, string | number | boolean | undefined>>;

/** `text` for a terminal, `json` (one object a line) for a log collector. */
export type LogFormat = "text" | "json";

/** One line of the log. */
export interface LogEntry {
  readonly level: "info" | "warn" | "error";
  readonly message: string;
  readonly fields?: LogFields;
}

let format: LogFormat = "text";
let write = (entry: LogEntry): void => console.error(formatEntry(entry));

/** Chooses how this thread writes its log. */
export function setLogFormat(next: LogFormat): void {
  format = next;
}

/** Sends this thread's log somewhere other than straight to stderr. */
export function sendLogTo(sink: (entry: LogEntry) => void): void {
  write = sink;
}

/** Logs an entry that another thread has sent. */
export function writeLog(entry: LogEntry): void {
  write(entry);
}

/** Hides passwords and keys in any URL inside `text`. */
export function redact(text: string): string {
  return text
    .replace(/(\b[a-z][a-z0-9+.-]*:\/\/[^\s/:@]*:)[^\s/]*@/gi, "$1***@")
    .replace(
      /([?&](?:pass(?:word|phrase|wd)?|pwd|token|secret|(?:api_?)?key|auth|sig)=)[^\s&"']+/gi,
      "$1***",
    );
}

/** An entry as a line, with no line end. */
export function formatEntry({ level, message, fields = {} }: LogEntry): string {
  const now = Temporal.Now.zonedDateTimeISO();
  const entries = Object.entries(fields).filter(([, value]) => value !== undefined)
    .map(([key, value]) => [key, typeof value === "string" ? redact(value) : value] as const);
  if (format === "json") {
    const time = now.toString({ timeZoneName: "never", smallestUnit: "millisecond" });
    return JSON.stringify({ time, level, message: redact(message), ...Object.fromEntries(entries) });
  }
  const time = now.toPlainDateTime().toString({ smallestUnit: "second" }).replace("T", " ");
  const facts = entries.map(([key, value]) => ` ${key}=${value}`).join("");
  // Titles and file names come from outside: they must not forge a line or steer the terminal.
  const line = `${redact(message)}${facts}`.replace(/\p{Cc}+/gu, " ");
  return `${time} ${level.toUpperCase().padEnd(5)} ${line}`;
}

/** The log, on stderr. */
export const log = {
  info: (message: string, fields?: LogFields): void => write({ level: "info", message, fields }),
  warn: (message: string, fields?: LogFields): void => write({ level: "warn", message, fields }),
  error: (message: string, fields?: LogFields): void => write({ level: "error", message, fields }),
};
