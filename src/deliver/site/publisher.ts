import { pauseAfter } from "../../async/back_off.ts";
import type { AlarmSink } from "../../base/alarm_sink.ts";
import { messageOf } from "../../base/errors.ts";
import { log } from "../../base/log.ts";
import { say } from "../../base/words/phrase.ts";
import { HOUR_MS, MINUTE_MS, SECOND_MS } from "../../time/span.ts";
import type { DeliveryContext } from "../context.ts";
import { readSources, type Sources } from "./sources.ts";

/** The folders are polled, since a share sends no word of changes. */
const POLL_MS = 3 * SECOND_MS;
/** Between two listings it rests for this many times what one takes. */
const REST_PER_COST = 30;
const RETRY_PAUSES = { firstMs: 2 * POLL_MS, longestMs: 10 * MINUTE_MS };

/** Rebuilds the site when a file comes, goes or changes, and every hour for `keep_days`. */
export class Publisher {
  readonly #alarms: AlarmSink;
  #seen = new Map<string, string>();
  #built = "";
  /** When to build although no file has changed, on the monotonic clock. */
  #dueMs = 0;
  #failures = 0;
  /** What went wrong at the last build. */
  problems: readonly string[] = [];

  constructor(alarms: AlarmSink) {
    this.#alarms = alarms;
  }

  /** Makes the next round build, whatever it finds. */
  hurry(): void {
    this.#dueMs = 0;
  }

  /** Looks at the merge folders, builds if need be, and returns how long to rest. */
  async round(context: DeliveryContext, signal: AbortSignal): Promise<number> {
    const { clock, dist } = context;
    if (!dist) {
      this.#report([]);
      return HOUR_MS;
    }
    const startedMs = clock.monotonicMs();
    const sources = this.#markGrowing(await readSources(context));
    const restMs = Math.min(MINUTE_MS, Math.max(POLL_MS, (clock.monotonicMs() - startedMs) * REST_PER_COST));
    const state = JSON.stringify(sources);
    if (state === this.#built && startedMs < this.#dueMs) return restMs;
    this.#built = state;
    this.#dueMs = startedMs + HOUR_MS;
    try {
      const { buildSite } = await import("./build.ts");
      const { problems, ...counts } = await buildSite(context, sources, { signal, upload: true });
      if (Object.values(counts).some(Boolean)) log.info("Updated the distribution site", counts);
      this.#report(problems);
    } catch (error) {
      signal.throwIfAborted();
      this.#report([`Cannot build the site in ${dist.folder}: ${messageOf(error)}`]);
    }
    if (this.#failures > 0) this.#dueMs = clock.monotonicMs() + pauseAfter(this.#failures, RETRY_PAUSES);
    return restMs;
  }

  /** Marks the files that another program may still be writing: those that differ from the last listing. */
  #markGrowing({ files, problems }: Sources): Sources {
    const before = this.#seen;
    this.#seen = new Map(files.map((file) => [file.path, `${file.byteLength} ${file.modifiedMs}`]));
    const isGrowing = (path: string, modifiedMs: number): boolean =>
      before.get(path) !== this.#seen.get(path) && Math.abs(Date.now() - modifiedMs) < MINUTE_MS;
    return {
      files: files.map((file) => ({ ...file, isGrowing: isGrowing(file.path, file.modifiedMs) })),
      problems,
    };
  }

  #report(problems: readonly string[]): void {
    this.problems = problems;
    this.#failures = problems.length > 0 ? this.#failures + 1 : 0;
    if (problems.length > 0) {
      this.#alarms.raise(
        "publish-failed",
        "dist",
        problems[0],
        say("publish-failed", { cause: problems[0] }),
      );
    } else this.#alarms.clear("publish-failed", "dist");
  }
}
