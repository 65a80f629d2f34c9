// What goes wrong on the recorder's own machine.
import { DatabaseSync } from "node:sqlite";
import { DAY_MS, MINUTE_MS } from "../../src/time/span.ts";
import type { Fault, Strike } from "./fault.ts";

/** What a pipe holds of the card's audio. */
const PIPE_MS = 500;
const BACKLOG_MS = 8000;
const SIGNALS = ["POSIX signals"] as const;

/** The recorder is stopped, something is spoilt, and it must record all the same and say what is wrong. */
function startWith(
  spoil: (strike: Strike) => Promise<() => unknown> | (() => unknown),
  options: Partial<Fault> & { flags?: string[]; needsRestart?: boolean } = {},
): Fault {
  return {
    group: "process",
    seconds: [25, 30],
    ...options,
    async strike(strike) {
      const { stage, span } = strike;
      let mend: () => unknown;
      await stage.restart("SIGTERM", async () => void (mend = await spoil(strike)), options);
      const fromMs = stage.nowMs();
      await stage.until(Math.max(span.toMs, fromMs + 10_000));
      await stage.expectAlarm(span.fromMs, "it started with something wrong");
      await mend!();
      if (options.needsRestart || !stage.program.isRunning) await stage.restart("SIGTERM");
      await stage.expectServer();
    },
  };
}

/** Trouble with the recordings' disk, which is shorter than `buffer` and so may cost nothing. */
function diskTrouble(needs: Fault["needs"], set: (strike: Strike, isOn: boolean) => unknown): Fault {
  return {
    needs,
    group: "disk",
    seconds: [8, 22],
    async strike(strike) {
      const { stage, span } = strike;
      stage.unsafeSinceMs = span.fromMs;
      await set(strike, true);
      await stage.until(span.toMs);
      await set(strike, false);
      await stage.until(stage.nowMs() + 3000);
      stage.unsafeSinceMs = undefined;
    },
  };
}

/** Audio that is recorded while the clock is wrong may lie at the clock's time, as doubtful or behind other audio. */
function excuseClock({ stage, span }: Strike, aheadMs: number) {
  const toMs = stage.nowMs() + 2000;
  // What arrives in a burst, or is held while it is late, aired before the clock went wrong.
  const real = { fromMs: span.fromMs - BACKLOG_MS, toMs };
  const shown = { fromMs: real.fromMs + aheadMs, toMs: toMs + aheadMs };
  const isInReach = span.fromMs + aheadMs >= stage.span.fromMs && shown.toMs < stage.span.toMs;
  stage.excuse({ ...span, toMs }, isInReach ? ["doubt", "no-alarm"] : ["doubt", "no-alarm", "loss"]);
  stage.excuse(real, [isInReach ? "hiding" : "absence"]);
  if (isInReach) stage.excuse(shown, ["overlap"]);
  stage.excuse(shown, ["doubt"]);
  if (
    Math.abs(aheadMs) > DAY_MS || !stage.breaks.some((each) => each.fromMs < toMs && each.toMs > span.fromMs)
  ) return;
  // A process that saw only one of the two steps cannot know which clock was right, and doubts both.
  const startedMs = stage.breaks.findLast((each) => each.toMs <= span.fromMs)?.fromMs ?? 0;
  stage.excuse({ fromMs: startedMs, toMs: toMs + 10 * MINUTE_MS }, ["doubt"]);
  stage.excuse(shown, ["hiding"]);
}

const wrongClock = (sign: number): Fault => ({
  needs: ["faketime"],
  group: "clock",
  seconds: [6, 12],
  async strike(strike) {
    const aheadMs = sign * strike.pick([4000, 15_000, 30_000]);
    strike.stage.program.setClock(aheadMs);
    await strike.stage.until(strike.span.toMs);
    strike.stage.program.setClock(0);
    excuseClock(strike, aheadMs);
  },
});

const stopping = (signal: "SIGTERM" | "SIGKILL"): Fault => ({
  group: "process",
  seconds: [1, 6],
  strike: ({ stage, span }) => stage.restart(signal, () => stage.until(span.toMs)),
});

/** The faults of the whole station, by name. */
export const STATION_FAULTS: Record<string, Fault> = {
  "kill": stopping("SIGKILL"),
  "restart": stopping("SIGTERM"),
  /** The process stands still. Streams queue up, and the card drops what its pipe cannot hold. */
  "freeze": {
    needs: SIGNALS,
    group: "process",
    seconds: [3, 12],
    async strike({ stage, span }) {
      const card = stage.feeds.find(({ id }) => id === "card");
      const overrun = {};
      stage.program.signal("SIGSTOP");
      await stage.until(stage.nowMs() + PIPE_MS);
      card?.takeovers.add(overrun);
      await stage.until(span.toMs);
      stage.program.signal("SIGCONT");
      card?.takeovers.delete(overrun);
      // The segment that was being made may leave the playlist meanwhile.
      stage.excuse({ fromMs: span.fromMs - 3000, toMs: span.fromMs }, ["absence"], "hls");
      stage.excuse({ ...span, toMs: stage.nowMs() + stage.recoveryMs() }, ["absence", "doubt", "no-alarm"]);
    },
  },
  /** A change that needs no break. */
  "reload": {
    needs: SIGNALS,
    group: "process",
    seconds: [1, 1],
    strike({ stage, pick }) {
      stage.configure({ gain_db: pick([-3, -2, -1, 1]) });
      return Promise.resolve(stage.program.signal("SIGHUP"));
    },
  },
  /** A change that starts every channel again. */
  "new-bitrate": {
    needs: SIGNALS,
    group: "process",
    seconds: [2, 2],
    async strike({ stage, span, pick }) {
      stage.breaks.push(span);
      stage.configure({ bitrate: pick([56, 64, 80]) });
      stage.program.signal("SIGHUP");
      await stage.until(span.toMs);
      stage.excuse({ fromMs: stage.unsafeSinceMs ?? span.fromMs, toMs: span.fromMs + 500 }, ["loss"]);
      stage.excuse({ ...span, toMs: span.toMs + stage.recoveryMs() }, ["absence", "doubt"]);
    },
  },
  "bad-reload": {
    needs: SIGNALS,
    group: "process",
    seconds: [5, 5],
    async strike({ stage, span }) {
      stage.program.writeSettings({ ...stage.settings, file_length: "soon" });
      stage.program.signal("SIGHUP");
      await stage.expectAlarm(span.fromMs, "a reload was refused");
      stage.configure();
      stage.program.signal("SIGHUP");
    },
  },
  "bad-settings": startWith(({ stage }) => {
    stage.program.writeSettings({ ...stage.settings, file_length: "soon" });
    return () => stage.configure();
  }, { flags: ["--last-good"], needsRestart: true }),
  "port-taken": startWith(({ stage }) => {
    const listener = Deno.listen({ hostname: "127.0.0.1", port: stage.port });
    return () => listener.close();
  }),
  "no-certificate": startWith(({ stage }) => {
    const server = { port: stage.port, tls: { cert: "gone.pem", key: "gone.key" } };
    stage.program.writeSettings({ ...stage.settings, server });
    return () => stage.configure();
  }, { needsRestart: true }),
  "corrupt-database": startWith(async ({ stage }) => {
    await Deno.writeFile(stage.at("state/aircheck.db"), new Uint8Array(8192).fill(0x55));
    await Deno.remove(stage.at("state/aircheck.db-wal")).catch(() => {});
    return () => stage.program.isRunning || Deno.remove(stage.at("state/aircheck.db"));
  }),
  "locked-database": startWith(({ stage }) => {
    const database = new DatabaseSync(stage.at("state/aircheck.db"));
    database.exec("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE");
    return () => database.close();
  }),
  "read-only-state": startWith(async ({ stage }) => {
    await stage.stateDisk!.setWritable(false);
    return () => stage.stateDisk!.setWritable(true);
  }, { needs: ["root"] }),
  "full-state": startWith(async ({ stage }) => {
    await stage.stateDisk!.fill();
    return () => stage.stateDisk!.free();
  }, { needs: ["root"] }),
  "start-without-disk": startWith(async ({ stage, span }) => {
    await stage.disk!.unplug();
    return async () => {
      await stage.disk!.plug();
      stage.excuse({ ...span, toMs: stage.nowMs() + 2000 }, ["loss"], stage.feeds[0].id);
    };
  }, { needs: ["root"], group: "process disk" }),
  "boot-in-wrong-year": startWith((strike) => {
    const aheadMs = Date.parse(strike.pick(["1970-01-02", "2099-01-01"])) - Date.now();
    strike.stage.program.setClock(aheadMs);
    return () => {
      strike.stage.program.setClock(0);
      excuseClock(strike, aheadMs);
    };
  }, { needs: ["faketime"], group: "process clock" }),
  "clock-fast": wrongClock(1),
  "clock-slow": wrongClock(-1),
  "full-disk": diskTrouble(["root"], ({ stage }, isOn) => isOn ? stage.disk!.fill() : stage.disk!.free()),
  "unplugged-disk": diskTrouble(
    ["root"],
    ({ stage }, isOn) => isOn ? stage.disk!.unplug() : stage.disk!.plug(),
  ),
  "hung-disk": diskTrouble(["root and bindfs"], ({ stage }, isOn) => stage.disk!.setHung(isOn)),
};
