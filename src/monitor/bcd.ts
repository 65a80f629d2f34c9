// The serial time code: 02, YYMMDD, the weekday from Sunday, HHMMSS, 03; then, as that second begins, 02 E5 03.
import { wallOfDate } from "../time/zone.ts";

const [STX, ETX, ON_TIME] = [0x02, 0x03, 0xe5];
const DIGITS = 13;

/** What the line said. */
export type BcdMessage =
  | { readonly kind: "garbled" }
  | {
    readonly kind: "time";
    /** The master's reading, held as if it were UTC. */
    readonly wallMs: number;
    /** Where in the latest bytes its on-time mark is. */
    readonly markIndex: number;
  };

function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}

function readDigits(bytes: readonly number[]): number | undefined {
  const match = /^(\d\d)(\d\d)(\d\d)([0-6])([01]\d|2[0-3])([0-5]\d)([0-5]\d)$/.exec(
    String.fromCharCode(...bytes),
  );
  if (!match) return undefined;
  const [year, month, day, weekday, hours, minutes, seconds] = match.slice(1).map(Number);
  const dateMs = wallOfDate(2000 + year, month, day);
  if (dateMs === undefined || new Date(dateMs).getUTCDay() !== weekday) return undefined;
  return dateMs + ((hours * 60 + minutes) * 60 + seconds) * 1000;
}

/** Finds the messages in a line's bytes, however they are split up. Each bad message is reported once. */
export class BcdReader {
  #state: "between" | "digits" | "before-mark" | "mark" | "after-mark" | "skipping" = "between";
  #digits: number[] = [];
  #wallMs = 0;
  /** The bytes skipped since a garbled message was last reported; 0 once the line is in sync again. */
  #skipped = 0;

  read(bytes: Uint8Array): BcdMessage[] {
    const messages: BcdMessage[] = [];
    for (const [markIndex, byte] of bytes.entries()) {
      const kind = this.#take(byte);
      if (kind) messages.push(kind === "time" ? { kind, wallMs: this.#wallMs, markIndex } : { kind });
    }
    return messages;
  }

  #take(byte: number): BcdMessage["kind"] | undefined {
    const state = this.#state;
    if (state === "before-mark" && byte === STX) this.#state = "mark";
    else if (state === "mark" && byte === ON_TIME) {
      this.#state = "after-mark";
      return "time";
    } else if (state === "after-mark" && byte === ETX) this.#state = "between";
    else if (byte === STX || (state === "mark" && isDigit(byte))) {
      // After a mark that never came, this is already the next message's first digit.
      this.#digits = byte === STX ? [] : [byte];
      this.#state = "digits";
      if (state !== "digits" && state !== "mark") return;
      this.#skipped = 1;
      return "garbled";
    } else if (state === "digits") return this.#takeDigit(byte);
    // At the wrong baud rate there may never be a start byte, and the count should still tell of it.
    else if (state !== "skipping" || ++this.#skipped > 2 * DIGITS) return this.#skip();
  }

  #takeDigit(byte: number): "garbled" | undefined {
    if (byte === ON_TIME && this.#digits.length === 0 && this.#skipped > 0) {
      // The mark of a message that has been counted already.
      [this.#state, this.#skipped] = ["after-mark", 0];
    } else if (isDigit(byte) && this.#digits.length < DIGITS) this.#digits.push(byte);
    else {
      const wallMs = byte === ETX ? readDigits(this.#digits) : undefined;
      if (wallMs === undefined) return this.#skip();
      [this.#state, this.#wallMs, this.#skipped] = ["before-mark", wallMs, 0];
    }
  }

  #skip(): "garbled" {
    [this.#state, this.#skipped] = ["skipping", 1];
    return "garbled";
  }
}
