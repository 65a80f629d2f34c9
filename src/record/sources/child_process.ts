import { AircheckError, messageOf } from "../../base/errors.ts";
import { within } from "../../async/deadline.ts";
import { log } from "../../base/log.ts";
import { passOnPriority } from "../../base/priority.ts";
import { familyOf, guardGroups, signalGroups, startGuard } from "./process_tree.ts";
import { endJob, joinJob, loadJobs } from "./windows_job.ts";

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

/** This thread's programs, until they have ended. */
const running = new Set<number>();
const ending = new Set<Promise<void>>();
let onChange: ((pids: number[]) => void) | undefined;

/** Guards this thread's programs, and tells `listener` of each change so that another thread can end them too. */
export function followPrograms(listener: (pids: number[]) => void): void {
  onChange = listener;
}

function noteChange(): void {
  onChange?.(guardGroups([...running]));
}

/** Resolves once every program of this thread that was told to end has, or has been killed. */
export async function programsEnded(): Promise<void> {
  await Promise.all(ending);
}

/** Kills a program at once, with all that it started. */
export function killProgram(pid: number): void {
  if (HAS_GROUPS) signalGroups(familyOf(pid), "SIGKILL");
  else endJob(pid);
}

async function endTree(child: Deno.ChildProcess, hasExited: boolean): Promise<void> {
  if (!HAS_GROUPS) {
    endJob(child.pid);
    // This is for a program that could not join its job. It throws for one that has gone.
    return void await Promise.allSettled([Promise.try(() => child.kill("SIGKILL"))]);
  }
  const family = hasExited ? [child.pid] : familyOf(child.pid);
  signalGroups(family, "SIGTERM");
  await within(GRACE_MS, child.status);
  signalGroups(family, "SIGKILL");
}

/** Sees to it that the program and all that it starts end when `signal` aborts, or when we do. */
function own(child: Deno.ChildProcess, program: string, signal: AbortSignal): void {
  if (!HAS_GROUPS && !joinJob(child.pid)) log.warn(`What ${program} starts may outlive it`);
  running.add(child.pid);
  noteChange();
  let hasExited = false;
  child.status.then(() => hasExited = true);
  signal.addEventListener("abort", () => {
    const ended = endTree(child, hasExited).finally(() => {
      ending.delete(ended);
      running.delete(child.pid);
      noteChange();
    });
    ending.add(ended);
  }, { once: true });
}

/** Starts a program. One that cannot be started is an error whose `cause` says why. */
export function startProcess([program, ...args]: readonly string[], options: ProcessOptions): SourceProcess {
  const { signal, cwd, stdin = "null" } = options;
  signal.throwIfAborted();
  if (!HAS_GROUPS) loadJobs();
  else if (onChange) startGuard();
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
  own(child, program, signal);
  passOnPriority(child.pid);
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
