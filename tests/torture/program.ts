// The program under test, as a service manager would run it: a process, its settings file and its clock.
import { appendFileSync, globSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "smol-toml";
import { within } from "../../src/async/deadline.ts";
import { run } from "../support/tools.ts";

/** Debian's library that gives one process another clock. */
export const FAKETIME = globSync("/usr/lib/*/faketime/libfaketimeMT.so.1").at(0);

/** Each process as its id, its parent's id, and what tells it from a later one with that id. */
async function processes() {
  if (Deno.build.os === "windows") return [];
  const { stdout } = await run("ps", ["-A", "-o", "pid=,ppid=,lstart="]);
  return [...stdout.matchAll(/^ *(\d+) +(\d+) (.*)$/gm)]
    .map(([, pid, parent, start]) => ({ pid: +pid, parent: +parent, identity: `${pid} ${start}` }));
}

interface Options {
  /** The checkout to run. */
  readonly checkout: string;
  /** Where its settings, clock and log are kept. */
  readonly folder: string;
  readonly hasFakeClock: boolean;
  /** Goes in front of each line of its log. */
  stamp(): string;
  /** Told when it ends without having been asked to. */
  onExit(status: Deno.CommandStatus): void;
}

/** `aircheck start`, as often as it is started. */
export class Program {
  readonly #options: Options;
  /** The children that it had when it was stopped. Any that outlive it are ended with the run. */
  readonly #children = new Set<string>();
  #child: Deno.ChildProcess | undefined;
  #isStopping = false;

  constructor(options: Options) {
    this.#options = options;
    this.setClock(0);
  }

  get isRunning() {
    return !!this.#child;
  }

  /** Adds a line to the log, among the program's own. */
  note(line: string) {
    appendFileSync(this.#path("log.txt"), `${this.#options.stamp()} ${line}\n`);
  }

  writeSettings(settings: object) {
    this.#replace("aircheck.toml", stringify(settings));
  }

  /** Sets how far its clock is ahead of the true one. It notices within a second. */
  setClock(aheadMs: number) {
    this.#replace("clock", `${aheadMs < 0 ? "" : "+"}${Math.round(aheadMs / 1000)}\n`);
  }

  /** Resolves once it listens, has ended, or has had `patienceMs` to. */
  async start(patienceMs: number, flags: string[] = []) {
    const { checkout, hasFakeClock, onExit } = this.#options;
    const clock = {
      LD_PRELOAD: FAKETIME!,
      FAKETIME_TIMESTAMP_FILE: this.#path("clock"),
      FAKETIME_CACHE_DURATION: "1",
      FAKETIME_DONT_FAKE_MONOTONIC: "1",
      NO_FAKE_STAT: "1",
    };
    const child = this.#child = new Deno.Command(Deno.execPath(), {
      args: [
        ...["run", "--node-modules-dir=manual", "-A", "--config", join(checkout, "deno.json")],
        ...[join(checkout, "main.ts"), "start", "--config", this.#path("aircheck.toml"), ...flags],
      ],
      env: { NO_COLOR: "1", ...hasFakeClock && clock },
      stdin: "null",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    this.#isStopping = false;
    const listening = Promise.withResolvers<void>();
    for (const stream of [child.stdout, child.stderr]) {
      stream.pipeThrough(new TextDecoderStream()).pipeTo(
        new WritableStream({
          write: (text) => {
            for (const line of text.trimEnd().split("\n")) this.note(line);
            if (text.includes("Listening on")) listening.resolve();
          },
        }),
      );
    }
    const ended = child.status.then((status) => {
      this.#child = undefined;
      if (!this.#isStopping) onExit(status);
    });
    await within(patienceMs, Promise.race([listening.promise, ended]));
  }

  signal(signal: Deno.Signal) {
    this.#child?.kill(signal);
  }

  /** Ends it, by force if it has not obeyed within `patienceMs`. False if that was needed. */
  async stop(signal: "SIGTERM" | "SIGKILL", patienceMs: number) {
    for (const { parent, identity } of await processes()) {
      if (parent === this.#child?.pid) this.#children.add(identity);
    }
    const child = this.#child;
    if (!child) return true;
    this.#isStopping = true;
    child.kill(signal);
    if (await within(patienceMs, child.status)) return true;
    child.kill("SIGKILL");
    await child.status;
    return false;
  }

  async [Symbol.asyncDispose]() {
    await this.stop("SIGKILL", 5000);
    for (const { pid, identity } of await processes()) {
      if (this.#children.has(identity)) await run("kill", ["-KILL", `${pid}`]);
    }
  }

  #path(name: string) {
    return join(this.#options.folder, name);
  }

  #replace(name: string, text: string) {
    Deno.writeTextFileSync(this.#path(`${name}.new`), text);
    Deno.renameSync(this.#path(`${name}.new`), this.#path(name));
  }
}
