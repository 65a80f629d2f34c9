/** What went wrong, in the terms that decide an HTTP status and an exit code. */
export type ErrorKind =
  | "invalid"
  | "unauthorized"
  | "forbidden"
  | "not-found"
  | "conflict"
  | "busy"
  | "failed";

/** An error whose message is written for the user and is shown without a stack trace. */
export class AircheckError extends Error {
  override readonly name = "AircheckError";
  readonly kind: ErrorKind;
  /** Extra members of the HTTP problem document, such as the nearest recorded times. */
  readonly details: Readonly<Record<string, unknown>>;

  constructor(
    kind: ErrorKind,
    message: string,
    options: { cause?: unknown; details?: Record<string, unknown> } = {},
  ) {
    super(message, { cause: options.cause });
    this.kind = kind;
    this.details = options.details ?? {};
  }
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
