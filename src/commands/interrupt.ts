import { AircheckError } from "../base/errors.ts";

const STOP_SIGNALS: Deno.Signal[] = Deno.build.os === "windows"
  ? ["SIGINT", "SIGBREAK"]
  : ["SIGINT", "SIGTERM"];

/** One Ctrl-C can arrive twice: from the terminal, and passed on by `deno task` or the launcher. */
const SAME_SIGNAL_MS = 300;

/** Aborts on Ctrl-C or SIGTERM in place of the process ending, so that work can finish or clean up. A second one exits at once. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  let firstAtMs = Infinity;
  const onSignal = (): void => {
    if (performance.now() - firstAtMs > SAME_SIGNAL_MS) Deno.exit(1);
    firstAtMs = Math.min(firstAtMs, performance.now());
    controller.abort(new AircheckError("failed", "Interrupted"));
  };
  for (const signal of STOP_SIGNALS) {
    Deno.addSignalListener(signal, onSignal);
  }
  return controller.signal;
}
