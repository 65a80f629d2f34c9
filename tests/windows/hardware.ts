// A sound card and a master clock for Wine: a PulseAudio sink and a pseudo-terminal.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { until } from "../support/tools.ts";
import { plugInSerial } from "./wine.ts";

const PITCHES = [440, 1010];
const LEVEL = 12000;

function keep(
  stack: AsyncDisposableStack,
  program: string,
  args: string[],
  env: Record<string, string> = {},
) {
  const child = new Deno.Command(program, { args, env, stdin: "null", stdout: "null", stderr: "null" })
    .spawn();
  stack.defer(async () => {
    await Promise.allSettled([Promise.try(() => child.kill("SIGKILL")), child.status]);
  });
}

/** A card with a sine on each side. Its name is longer than MME's 31 characters. */
export async function plugInCard(home: string) {
  await using stack = new AsyncDisposableStack();
  const socket = `${home}/pulse.socket`;
  const env = { PULSE_SERVER: `unix:${socket}` };
  const own = { ...env, HOME: home, XDG_RUNTIME_DIR: home, DBUS_SESSION_BUS_ADDRESS: "disabled:" };
  keep(stack, "pulseaudio", [
    ...["-n", "--exit-idle-time=-1", "--use-pid-file=no"],
    "--load=module-null-sink sink_name=air rate=48000 norewinds=1 sink_properties=device.description=Transmitter_Feed_Number_One",
    `--load=module-native-protocol-unix socket=${socket} auth-anonymous=1`,
  ], own);
  await until("PulseAudio", () => existsSync(socket));
  const sines = PITCHES.map((hz) => `${LEVEL / 32768}*sin(2*PI*${hz}*t)`).join("|");
  keep(stack, "ffmpeg", [
    ...["-f", "lavfi", "-i", `aevalsrc=${sines}:s=48000:d=1,aloop=-1:48000`],
    ...["-f", "pulse", "-buffer_duration", "4000", "-device", "air", "tone"],
  ], own);
  return Object.assign(stack.move(), { env });
}

/** Checks the length of stereo audio, and that each side has the card's pitch at the card's level. */
export function assertTone(samples: Int16Array, sampleRate: number, seconds: number) {
  assert.equal(samples.length, 2 * seconds * sampleRate);
  for (const [side, hz] of PITCHES.entries()) {
    // Wine's card drops out on a busy machine, so the middle one of all fifths of a second is judged.
    const fifths = Array.from({ length: 5 * seconds }, (_, index) => {
      const values = samples.subarray(index * 2 * sampleRate / 5, (index + 1) * 2 * sampleRate / 5)
        .filter((_, at) => at % 2 === side);
      const rises = values.filter((value, at) => value < 0 && values[at + 1] >= 0).length;
      return [5 * rises, Math.sqrt(2 * values.reduce((sum, value) => sum + value ** 2, 0) / values.length)];
    });
    const [pitch, level] = [0, 1].map((at) =>
      fifths.map((each) => each[at]).sort((a, b) => a - b)[fifths.length >> 1]
    );
    assert.ok(Math.abs(pitch / hz - 1) < 0.02, `${pitch} Hz, and not ${hz}`);
    assert.ok(Math.abs(level / LEVEL - 1) < 0.03, `a level of ${level}`);
  }
}

/** A master clock on COM9, which sends `codeOf` each second. */
export async function plugInClock(folder: string, codeOf: (timeMs: number) => Uint8Array) {
  await using stack = new AsyncDisposableStack();
  const [port, master] = [`${folder}/tty`, `${folder}/master`];
  keep(stack, "socat", [port, master].map((link) => `pty,raw,echo=0,link=${link}`));
  await until("the pty pair", () => existsSync(port) && existsSync(master));
  await plugInSerial(port);
  const cable = stack.use(await Deno.open(master, { write: true }));
  let timer: ReturnType<typeof setTimeout>;
  const sendNext = () => {
    const dueMs = Math.ceil((Date.now() + 10) / 1000) * 1000;
    timer = setTimeout(() => (cable.writeSync(codeOf(dueMs)), sendNext()), dueMs - Date.now());
  };
  sendNext();
  stack.defer(() => clearTimeout(timer));
  return stack.move();
}
