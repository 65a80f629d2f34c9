// A device library is native code, which can abort or hang its whole process. So each has a process to itself, and
// whatever becomes of that is only an error here.
import { fileURLToPath } from "node:url";
import { within } from "../async/deadline.ts";
import { AircheckError } from "../base/errors.ts";
import { passOnPriority } from "../base/priority.ts";
import type { DeviceAnswer, DeviceCall, LibraryName } from "./device_main.ts";
import { followOutput } from "./program_output.ts";

/** The longest that any call waits by design is half a second. The first one also waits for the process to start. */
const ANSWER_MS = 10_000;
const FIRST_ANSWER_MS = 25_000;

/** An open device in a library's process. */
export interface RemoteDevice {
  call<T>(method: string, ...args: unknown[]): Promise<T>;
  close(): Promise<void>;
}

class DeviceProcess {
  /** Why it has ended. */
  failure: AircheckError | undefined;
  readonly #name: LibraryName;
  readonly #child: Deno.ChildProcess;
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  readonly #waiting = new Map<number, (answer: DeviceAnswer) => void>();
  #lastId = 0;
  #patienceMs = FIRST_ANSWER_MS;

  constructor(name: LibraryName) {
    const config = fileURLToPath(import.meta.resolve("../../deno.json"));
    const flags = ["--quiet", "--no-lock", "--node-modules-dir=manual", "--config", config, "-A"];
    this.#name = name;
    this.#child = new Deno.Command(Deno.execPath(), {
      args: ["run", ...flags, import.meta.resolve("./device_main.ts"), name],
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    passOnPriority(this.#child.pid);
    this.#input = this.#child.stdin.getWriter();
    void this.#listen();
    // It ends when we do, since its input closes. Only a call that waits keeps us alive.
    this.#child.unref();
  }

  async call<T>(request: Omit<DeviceCall, "id">): Promise<T> {
    if (this.failure) throw this.failure;
    const id = ++this.#lastId;
    const answering = new Promise<DeviceAnswer>((resolve) => this.#waiting.set(id, resolve));
    // A write fails only if the process has gone, and `#listen` then says why.
    this.#input.write(new TextEncoder().encode(`${JSON.stringify({ id, ...request })}\n`)).catch(() => {});
    const answer = await within(this.#patienceMs, answering);
    if (!answer) throw this.#end("does not answer");
    this.#patienceMs = ANSWER_MS;
    if (answer.error !== undefined) throw new AircheckError("failed", answer.error);
    return (answer.bytes ? Uint8Array.from(answer.bytes) : answer.value) as T;
  }

  async #listen(): Promise<void> {
    const { signal, code, lastWords } = await followOutput(this.#child, (line) => {
      // A library may print things of its own.
      if (!line.startsWith('{"id":')) return;
      const answer: DeviceAnswer = JSON.parse(line);
      this.#waiting.get(answer.id)?.(answer);
      this.#waiting.delete(answer.id);
    });
    this.#end(`crashed (${signal ?? `code ${code}`})${lastWords && `: ${lastWords.slice(0, 200)}`}`);
  }

  #end(reason: string): AircheckError {
    this.failure ??= new AircheckError("failed", `the ${this.#name} library ${reason}`);
    for (const [id, resolve] of this.#waiting) resolve({ id, error: this.failure.message });
    this.#waiting.clear();
    // Each of these throws if the process has gone already.
    void Promise.allSettled([Promise.try(() => this.#child.kill("SIGKILL")), this.#input.abort()]);
    return this.failure;
  }
}

const processes = new Map<LibraryName, DeviceProcess>();

function processOf(name: LibraryName): DeviceProcess {
  if (!processes.has(name) || processes.get(name)!.failure) processes.set(name, new DeviceProcess(name));
  return processes.get(name)!;
}

/** The devices that a library finds. */
export async function listDevices<T>(name: LibraryName): Promise<T[]> {
  return await processOf(name).call({ method: "list", args: [] });
}

/** Opens a device. After a crash its calls fail, and opening it again starts the library afresh. */
export async function openDevice(name: LibraryName, ...args: unknown[]): Promise<RemoteDevice> {
  const process = processOf(name);
  const device = await process.call<number>({ method: "open", args });
  return {
    call: (method, ...args) => process.call({ device, method, args }),
    async close(): Promise<void> {
      if (!process.failure) await process.call({ device, method: "close", args: [] });
    },
  };
}
