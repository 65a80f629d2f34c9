// Writes a log as things happen.
import { join } from "node:path";
import { oneAtATime } from "../../async/one_at_a_time.ts";
import { broadcastDate, type Calendar } from "../../time/broadcast_day.ts";
import { HOUR_MS, MINUTE_MS } from "../../time/span.ts";
import { type Airing, formatAiring } from "./format.ts";

/** The longest text of an entry. */
export const MAX_TEXT_LENGTH = 1000;
/** After this, the next entry says nothing of when the last one ended: whatever reports them was down. */
const MAX_OPEN_MS = 6 * HOUR_MS;
/** A stream that is back within this, with the same title, has not played it twice. */
const RESUME_MS = 2 * MINUTE_MS;
/** How many lines wait in memory for a folder that cannot be written to. */
const MAX_WAITING = 10_000;

async function append(path: string, line: string): Promise<void> {
  using file = await Deno.open(path, { read: true, append: true, create: true });
  const last = new Uint8Array([10]);
  if ((await file.stat()).size > 0) {
    await file.seek(-1, Deno.SeekMode.End);
    await file.read(last);
  }
  // A power cut may have left half a line, which must not spoil this one.
  const bytes = new TextEncoder().encode(last[0] === 10 ? line : `\n${line}`);
  for (let at = 0; at < bytes.length;) at += await file.write(bytes.subarray(at));
  await file.syncData();
}

/** One thing is on air at a time. Each method only queues its lines; `flush` writes them. */
export class KeptLog {
  readonly #folder: string;
  readonly #calendar: () => Calendar;
  readonly #queue = oneAtATime();
  readonly #waiting: Airing[] = [];
  #last: Airing | undefined;

  constructor(folder: string, calendar: () => Calendar) {
    this.#folder = folder;
    this.#calendar = calendar;
  }

  /** Starts an entry, and ends the one before it if that has no end. Gives the entry as it is kept. */
  begin({ fromMs, toMs, text }: Airing): Airing {
    const airing = {
      fromMs: Math.round(fromMs),
      toMs: toMs && Math.round(toMs),
      text: text.replace(/[\s\p{Cc}]+/gu, " ").trim().slice(0, MAX_TEXT_LENGTH).toWellFormed().normalize(
        "NFC",
      ),
    };
    // A report that comes late is history, and changes nothing of what is on air.
    if (this.#last && airing.fromMs < this.#last.fromMs) this.#add(airing);
    else {
      this.end(airing.fromMs);
      this.#add(this.#last = airing);
    }
    return airing;
  }

  /** The same for a source that says again and again what is on air: the same text goes on, and none ends it. */
  follow(text: string, atMs: number): void {
    const last = this.#last;
    if (!/[\p{L}\p{N}]/u.test(text)) return this.end(atMs);
    const isSame = last?.text === text.replace(/[\s\p{Cc}]+/gu, " ").trim().normalize("NFC");
    if (!last || !isSame || atMs - (last.toMs ?? atMs) > RESUME_MS) this.begin({ fromMs: atMs, text });
    else if (last.toMs !== undefined) this.#add(this.#last = { ...last, toMs: undefined });
  }

  /** Ends the entry that has no end, if there is one. */
  end(atMs: number): void {
    const last = this.#last;
    if (!last || last.toMs !== undefined || atMs <= last.fromMs) return;
    if (atMs - last.fromMs > MAX_OPEN_MS) this.#last = undefined;
    else this.#add(this.#last = { ...last, toMs: Math.round(atMs) });
  }

  /** Writes what is queued. If it throws, the lines stay queued for the next call. */
  flush(): Promise<void> {
    return this.#queue(async () => {
      if (this.#waiting.length > 0) await Deno.mkdir(this.#folder, { recursive: true });
      for (; this.#waiting.length > 0; this.#waiting.shift()) {
        const [airing, calendar] = [this.#waiting[0], this.#calendar()];
        const path = join(this.#folder, `${broadcastDate(airing.fromMs, calendar)}.jsonl`);
        await append(path, formatAiring(airing, calendar.timeZone));
      }
    });
  }

  #add(airing: Airing): void {
    if (this.#waiting.length < MAX_WAITING) this.#waiting.push(airing);
  }
}
