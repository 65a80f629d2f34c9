// Ending a program with all that it started. On Unix that is a process group, and a guard ends it if we are killed.
import { readdirSync, readFileSync } from "node:fs";
import { messageOf } from "../../base/errors.ts";
import { log } from "../../base/log.ts";

/**
 * Each line of its input lists the programs that run. The input closes when our thread or process ends, however that
 * comes about. On Linux it also finds the groups that they made within their sessions, as `timeout` does.
 */
const GUARD = `
while read -r line; do leaders=$line; done
[ -n "$leaders" ] || exit 0
groups=$leaders
for file in /proc/[0-9]*/stat; do
  read -r line < "$file" || continue
  set -- \${line##*) }
  case " $leaders " in *" $4 "*) groups="$groups $3" ;; esac
done
for group in $groups; do kill -s TERM -- "-$group"; done
sleep 1
for group in $groups; do kill -s KILL -- "-$group"; done
`;

let guard: { readonly pid: number; readonly input: WritableStreamDefaultWriter<Uint8Array> } | undefined;

function warnUnguarded(error: unknown): void {
  log.warn(`A source's program may outlive a crash: ${messageOf(error)}`);
}

/** Starts this thread's guard, if it has none. Call it before a program is started, or that runs unguarded meanwhile. */
export function startGuard(): void {
  if (guard) return;
  try {
    const child = new Deno.Command("/bin/sh", {
      args: ["-c", GUARD, "aircheck-guard"],
      cwd: "/",
      env: { PATH: `/usr/bin:/bin:${Deno.env.get("PATH")}` },
      stdin: "piped",
      stdout: "null",
      stderr: "null",
      detached: true,
    }).spawn();
    guard = { pid: child.pid, input: child.stdin.getWriter() };
    child.status.then(() => guard = undefined);
  } catch (error) {
    warnUnguarded(error);
  }
}

/** Has these programs, and no others, ended if this thread dies. It gives them with the guard, if there is one. */
export function guardGroups(pids: readonly number[]): number[] {
  guard?.input.write(new TextEncoder().encode(`${pids.join(" ")}\n`)).catch(warnUnguarded);
  return guard ? [guard.pid, ...pids] : [...pids];
}

/** A process and its descendants, where /proc tells of them. Any of them may lead a group of its own. */
export function familyOf(pid: number): number[] {
  try {
    const children = readdirSync(`/proc/${pid}/task`)
      .flatMap((task) => readFileSync(`/proc/${pid}/task/${task}/children`, "utf8").match(/\d+/g) ?? []);
    return [pid, ...children.map(Number).flatMap(familyOf)];
  } catch {
    // It has gone, or this is not Linux.
    return [pid];
  }
}

/** Signals the groups that these processes lead. */
export function signalGroups(leaders: readonly number[], signal: Deno.Signal): void {
  for (const pid of leaders) {
    try {
      Deno.kill(-pid, signal);
    } catch (error) {
      // There is no such group, which each system says in its own way.
      const isGone = error instanceof Deno.errors.NotFound || error instanceof Deno.errors.PermissionDenied;
      if (!isGone) throw error;
    }
  }
}
