import { AircheckError, messageOf } from "../../base/errors.ts";
import { within } from "../../async/deadline.ts";

const KEPT_CHARACTERS = 2000;
/** How long a program has to end by itself once its output has, and to obey SIGTERM. */
const GRACE_MS = 1000;

/** A program that gives audio on its stdout. */
export interface SourceProcess {
  readonly child: Deno.ChildProcess;
  /** Once its output has ended: its exit status and last words. */
  explainEnd(): Promise<{ status: string; lastWords: string }>;
}

/** How a source's program is run. */
interface ProcessOptions {
  /** When it aborts, the program and all that it started are ended. */
  readonly signal: AbortSignal;
  readonly cwd?: string;
  readonly stdin?: "piped" | "null";
}

const HAS_GROUPS = Deno.build.os !== "windows";

function signalGroup(child: Deno.ChildProcess, signal: Deno.Signal): void {
  try {
    if (HAS_GROUPS) Deno.kill(-child.pid, signal);
    else child.kill(signal);
  } catch (error) {
    // It has gone already, which each system says in its own way.
    const isGone = [Deno.errors.NotFound, Deno.errors.PermissionDenied, TypeError].some((kind) =>
      error instanceof kind
    );
    if (!isGone) throw error;
  }
}

const ending = new Set<Promise<void>>();

/** Resolves once every program of this thread that was told to end has, or has been killed. */
export async function programsEnded(): Promise<void> {
  await Promise.all(ending);
}

function end(child: Deno.ChildProcess): void {
  signalGroup(child, "SIGTERM");
  const ended = within(GRACE_MS, child.status).then(() => signalGroup(child, "SIGKILL"))
    .finally(() => ending.delete(ended));
  ending.add(ended);
}

/** Starts a program. One that cannot be started is an error whose `cause` says why. */
export function startProcess([program, ...args]: readonly string[], options: ProcessOptions): SourceProcess {
  const { signal, cwd, stdin = "null" } = options;
  signal.throwIfAborted();
  let child: Deno.ChildProcess;
  try {
    // In a group of its own, a pipeline can be ended whole, and Ctrl-C reaches only us.
    child = new Deno.Command(program, {
      args,
      cwd,
      stdin,
      stdout: "piped",
      stderr: "piped",
      detached: HAS_GROUPS,
    })
      .spawn();
  } catch (cause) {
    const reason = cause instanceof Deno.errors.NotFound ? "there is no such program" : messageOf(cause);
    throw new AircheckError("failed", `Cannot run ${program}: ${reason}`, { cause });
  }
  signal.addEventListener("abort", () => end(child), { once: true });
  let said = "";
  const listening = (async (): Promise<void> => {
    const decoder = new TextDecoder();
    for await (const bytes of child.stderr) {
      said = (said + decoder.decode(bytes, { stream: true })).slice(-KEPT_CHARACTERS);
    }
  })().catch((error) => void (said += `\n${messageOf(error)}`));
  return {
    child,
    async explainEnd(): Promise<{ status: string; lastWords: string }> {
      const [exit] = await Promise.all([within(GRACE_MS, child.status), within(GRACE_MS, listening)]);
      return {
        status: !exit
          ? "closed its output"
          : exit.signal
          ? `was ended by ${exit.signal}`
          : `exited with code ${exit.code}`,
        lastWords: said.trim().split(/\s*[\r\n]\s*/).at(-1)!.slice(0, 500),
      };
    },
  };
}
