import { AircheckError } from "../base/errors.ts";

/** On Windows, SIGHUP is a closed console and SIGTERM a shutdown. */
const STOP_SIGNALS: Deno.Signal[] = Deno.build.os === "windows"
  ? ["SIGINT", "SIGBREAK", "SIGHUP", "SIGTERM"]
  : ["SIGINT", "SIGTERM"];

/** One Ctrl-C can arrive twice: from the terminal, and passed on by `deno task` or the launcher. */
const SAME_SIGNAL_MS = 300;

/** Aborts on Ctrl-C or SIGTERM in place of the process ending, so that work can finish or clean up. A second one exits at once. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  let firstAtMs = Infinity;
  const stop = (): void => controller.abort(new AircheckError("failed", "Interrupted"));
  const onSignal = (): void => {
    if (performance.now() - firstAtMs > SAME_SIGNAL_MS) Deno.exit(1);
    firstAtMs = Math.min(firstAtMs, performance.now());
    stop();
  };
  for (const signal of STOP_SIGNALS) {
    Deno.addSignalListener(signal, onSignal);
  }
  if (Deno.build.os === "windows") {
    const worker = new Worker(new URL("./console_close.ts", import.meta.url), { type: "module" });
    worker.onmessage = stop;
    // Without FFI permission, Deno's own handler is all that there is.
    worker.onerror = (event) => event.preventDefault();
  }
  return controller.signal;
}
