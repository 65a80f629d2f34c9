// On Windows, a job object holds a program and all that it starts. The system ends them when our process ends.
import { Buffer } from "node:buffer";

const SYMBOLS = {
  CreateJobObjectW: { parameters: ["pointer", "buffer"], result: "pointer" },
  SetInformationJobObject: { parameters: ["pointer", "i32", "buffer", "u32"], result: "i32" },
  AssignProcessToJobObject: { parameters: ["pointer", "pointer"], result: "i32" },
  TerminateJobObject: { parameters: ["pointer", "u32"], result: "i32" },
  OpenProcess: { parameters: ["u32", "i32", "u32"], result: "pointer" },
  CloseHandle: { parameters: ["pointer"], result: "i32" },
} as const;

/** JOBOBJECT_EXTENDED_LIMIT_INFORMATION: its class, its size on 64 bits, and where its LimitFlags are. */
const LIMITS = { class: 9, bytes: 144, flagsAt: 16 };
const KILL_ON_JOB_CLOSE = 0x2000;
const PROCESS_TERMINATE_AND_SET_QUOTA = 0x101;

let library: Deno.DynamicLibrary<typeof SYMBOLS> | undefined;
const jobs = new Map<number, Deno.PointerValue>();

/** Call it before a program is started, so that the program has no time to start another outside its job. */
export function loadJobs(): Deno.DynamicLibrary<typeof SYMBOLS>["symbols"] {
  return (library ??= Deno.dlopen("kernel32.dll", SYMBOLS)).symbols;
}

/** Makes a program's job, or opens it. It has a name so that another thread can end it if this one crashes. */
function jobOf(pid: number): Deno.PointerValue {
  return loadJobs().CreateJobObjectW(null, Buffer.from(`aircheck-${Deno.pid}-${pid}\0`, "utf16le"));
}

/** Puts a program that has just started in a job, and says whether that worked. */
export function joinJob(pid: number): boolean {
  const kernel = loadJobs();
  const job = jobOf(pid);
  const process = kernel.OpenProcess(PROCESS_TERMINATE_AND_SET_QUOTA, 0, pid);
  const limits = Buffer.alloc(LIMITS.bytes);
  limits.writeUInt32LE(KILL_ON_JOB_CLOSE, LIMITS.flagsAt);
  const hasJoined = !!kernel.AssignProcessToJobObject(job, process);
  kernel.SetInformationJobObject(job, LIMITS.class, limits, limits.length);
  kernel.CloseHandle(process);
  jobs.set(pid, job);
  return hasJoined;
}

/** Ends every process in a program's job. */
export function endJob(pid: number): void {
  const kernel = loadJobs();
  const job = jobs.get(pid) ?? jobOf(pid);
  jobs.delete(pid);
  kernel.TerminateJobObject(job, 1);
  kernel.CloseHandle(job);
}
