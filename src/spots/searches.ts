// The searches of a running server. One can take an hour the first time, so it runs on while its owner asks how it is going.
import { inBackground, together } from "../async/loop.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import type { Span } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { type FindingsJson, formatFindings, type SpotFindings } from "./findings.ts";
import type { SpotLibrary } from "./library.ts";
import { checkSpotNames, findSpots, type SearchOptions } from "./search.ts";
import type { Spot } from "./spot.ts";

/** A search as the API gives it. */
export interface SearchJson {
  readonly id: string;
  readonly channel: string;
  readonly spots: readonly string[];
  readonly state: "running" | "done" | "failed" | "cancelled";
  /** From 0 to 1. */
  readonly progress: number;
  readonly error?: string;
  readonly result?: FindingsJson;
}

/** What to look for. */
export interface Wanted {
  readonly spots: readonly Spot[];
  /** Left out for audio that is cut from the archive, whose rough ends would lose against any saved cut. */
  readonly library?: SpotLibrary;
}

interface Search extends Wanted {
  json: SearchJson;
  readonly work: AsyncDisposable;
}

const MAX_RUNNING = 3;
/** Each holds its spots' audio, so that a report can be made from it. */
const MAX_KEPT = 12;

/** Runs searches, a few at a time, and keeps the latest. */
export class Searches implements AsyncDisposable {
  readonly #kept = new Map<string, Search>();
  #runningCount = 0;

  /** Throws a `busy` error if no other search can start. */
  assertRoom(): void {
    if (this.#runningCount < MAX_RUNNING) return;
    throw new AircheckError(
      "busy",
      `${MAX_RUNNING} searches for spots are running: wait for one, or cancel it`,
    );
  }

  /** Searches while the caller waits. */
  async run(
    channel: Channel,
    { spots, library }: Wanted,
    span: Span,
    options: SearchOptions,
  ): Promise<SpotFindings> {
    this.assertRoom();
    this.#runningCount++;
    try {
      return await findSpots(channel, spots, span, { ...options, library });
    } finally {
      this.#runningCount--;
    }
  }

  /** Starts a search in the background. */
  start(channel: Channel, wanted: Wanted, span: Span): SearchJson {
    const names = wanted.spots.map(({ name }) => name);
    checkSpotNames(names);
    this.assertRoom();
    const update = (change: Partial<SearchJson>): void => void (search.json = { ...search.json, ...change });
    const search: Search = {
      ...wanted,
      json: { id: crypto.randomUUID(), channel: channel.id, spots: names, state: "running", progress: 0 },
      work: inBackground(
        "find a spot",
        (signal) =>
          this.run(channel, wanted, span, { signal, onProgress: (progress) => update({ progress }) }).then(
            (found) =>
              update({
                state: "done",
                progress: 1,
                result: formatFindings(found, channel.calendar.timeZone),
              }),
            (error) =>
              update(signal.aborted ? { state: "cancelled" } : { state: "failed", error: messageOf(error) }),
          ),
      ),
    };
    this.#kept.set(search.json.id, search);
    const oldest = this.#kept.values().find(({ json }) => json.state !== "running");
    if (oldest && this.#kept.size > MAX_KEPT) this.#kept.delete(oldest.json.id);
    return search.json;
  }

  /** A search as it stands, and what it looks for. One that is unknown or forgotten is a `not-found` error. */
  get(id: string): Wanted & { readonly json: SearchJson } {
    const search = this.#kept.get(id);
    if (search) return search;
    throw new AircheckError(
      "not-found",
      `There is no search ${id}. Only the last ${MAX_KEPT} are kept: search again`,
    );
  }

  /** Stops a search. The prints that it has made stay. */
  async cancel(id: string): Promise<void> {
    await this.#kept.get(this.get(id).json.id)!.work[Symbol.asyncDispose]();
  }

  [Symbol.asyncDispose](): PromiseLike<void> {
    return together([...this.#kept.values()].map(({ work }) => work))[Symbol.asyncDispose]();
  }
}
