import { AircheckError } from "../errors.ts";

const STOP_SIGNALS: Deno.Signal[] = Deno.build.os === "windows"
  ? ["SIGINT", "SIGBREAK"]
  : ["SIGINT", "SIGTERM"];

/** Aborts on Ctrl-C or SIGTERM in place of the process ending, so that work can finish or clean up. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  for (const signal of STOP_SIGNALS) {
    Deno.addSignalListener(signal, () => controller.abort(new AircheckError("failed", "Interrupted")));
  }
  return controller.signal;
}
