import type { SessionJson } from "../../routes/access/session.ts";
import type { Display } from "./display.ts";
import { showError } from "./toast.ts";

/** What a page of the console is given. */
export interface PageContext {
  readonly display: Display;
  readonly session: SessionJson;
  readonly isAdmin: boolean;
  /** Aborts when the user leaves the page. */
  readonly signal: AbortSignal;
}

/** What a page's module exports. */
export interface PageModule {
  createPage(context: PageContext): HTMLElement | Promise<HTMLElement>;
}

/** Runs `work` now, and again `everyMs` after each run until `signal` aborts. Only the first of a run of errors is shown. */
export function poll(signal: AbortSignal, everyMs: number, work: () => unknown): void {
  let isFailing = false;
  const run = async (): Promise<void> => {
    if (signal.aborted) return;
    try {
      await work();
      isFailing = false;
    } catch (error) {
      if (!isFailing && !signal.aborted) showError(error);
      isFailing = true;
    }
    setTimeout(run, everyMs);
  };
  run();
}
