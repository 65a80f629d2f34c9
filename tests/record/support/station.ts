// A real recording process, seen from outside.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { spawnAircheck } from "../../support/aircheck.ts";
import { decodeWithFfmpeg } from "../../support/audio.ts";
import { until } from "../../support/tools.ts";
import { assertBeeps } from "./beeps.ts";

const BEEPS = fileURLToPath(new URL("./beeps.ts", import.meta.url));

/** A `source` line for the beeps program. */
export function beepSource(sampleRate = 48000, orderFile?: string) {
  const command = [
    Deno.execPath(),
    "run",
    "-A",
    "--no-config",
    BEEPS,
    `${sampleRate}`,
    ...orderFile ? [orderFile] : [],
  ];
  return `source = { command = ${JSON.stringify(command)} }`;
}

/** Writes settings with short files and these channels, each with a folder of its own name. */
export function writeSettings(folder: string, channels: Record<string, string>, top = `file_length = "5s"`) {
  const tables = Object.entries(channels).map(([id, lines]) =>
    `[channels.${id}]\nfolders = ["${id}"]\n${lines}`
  );
  writeFileSync(
    `${folder}/aircheck.toml`,
    [`timezone = "UTC"`, top, "[server]\nport = 0", ...tables].join("\n"),
  );
}

const iso = (timeMs: number) => new Date(timeMs).toISOString();

/** Runs `start` in a folder. */
export async function recorderIn(folder: string, env: Record<string, string> = {}) {
  const process = await spawnAircheck(["start"], { cwd: folder, env });
  const json = async (path: string) => await (await fetch(process.url + path)).json();
  const status = async (id: string) => (await json("/api/recording")).channels.find((each) => each.id === id);
  const decode = (id: string, fromMs: number, toMs: number) =>
    decodeWithFfmpeg(`${process.url}/${id}/${iso(fromMs)}?to=${iso(toMs)}`);
  /** `until`, with the process's log in the failure. */
  const wait = <T>(what: string, check: () => Promise<T> | T) =>
    until(what, check).catch((error) => Promise.reject(new Error(`${error.message}\n${process.output()}`)));
  return {
    ...process,
    status,
    decode,
    wait,
    /** Waits for a state, and gives the time at which it was seen. */
    async reaches(id: string, state: string) {
      await wait(`${id} to be ${state}`, async () => (await status(id))?.state === state);
      return Date.now();
    },
    /** Waits until a channel can be played up to then, and gives how far it can. */
    records: (id: string, toMs: number) =>
      wait(`${id} to record`, async () => {
        const endMs = Date.parse((await json(`/api/channels/${id}`)).to);
        return endMs >= toMs ? endMs : 0;
      }),
    /** Waits for a line of the log, which may come after the API shows its cause. */
    logs: (pattern: RegExp) => wait(`${pattern} in the log`, () => pattern.test(process.output())),
    alarms: async () => (await json("/api/alarms")).alarms,
    /** The gaps that the server reports, as pairs of instants. */
    async gaps(id: string, fromMs: number, toMs: number): Promise<number[][]> {
      const { gaps } = await json(`/api/channels/${id}/coverage?from=${iso(fromMs)}&to=${iso(toMs)}`);
      return gaps.map(({ from, to }) => [Date.parse(from), Date.parse(to)]);
    },
    /** Checks that each second of these spans plays its own beep, in one clip over them all. */
    async assertOnTime(id: string, spans: number[][], sampleRate = 48000, mostMs = 50) {
      const samples = await decode(id, spans[0][0], spans.at(-1)![1]);
      return spans.flatMap((span) => assertBeeps(samples, sampleRate, spans[0][0], span, mostMs));
    },
  };
}
