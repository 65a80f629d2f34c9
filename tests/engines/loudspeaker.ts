// A sound card of our own for browsers to play to, and a recording of what came out of it.
import { existsSync } from "node:fs";
import { until } from "../support/tools.ts";

/** Of the recording, which is mono. */
export const HEARD_RATE = 48_000;

/** A PulseAudio server with one null sink. Programs that are given `env` play to it. */
export async function plugInLoudspeaker(home: string) {
  const socket = `${home}/pulse.socket`;
  const env = {
    HOME: home,
    XDG_RUNTIME_DIR: home,
    PULSE_SERVER: `unix:${socket}`,
    DBUS_SESSION_BUS_ADDRESS: "disabled:",
  };
  const parts = new AsyncDisposableStack();
  const spawn = (program: string, args: string[]) =>
    parts.use(new Deno.Command(program, { args, env, stdout: "null", stderr: "null" }).spawn());
  spawn("pulseaudio", [
    "-n",
    "--exit-idle-time=-1",
    "--use-pid-file=no",
    "--load=module-null-sink sink_name=room rate=48000 norewinds=1",
    `--load=module-native-protocol-unix socket=${socket} auth-anonymous=1`,
  ]);
  await until("PulseAudio", () => existsSync(socket));
  const path = `${home}/heard.raw`;
  const format = ["--format=float32le", `--rate=${HEARD_RATE}`, "--channels=1", "--latency-msec=100"];
  spawn("pacat", ["--record", "--raw", "-d", "room.monitor", ...format, path]);
  await until("the recording", () => existsSync(path) && Deno.statSync(path).size > 0);
  /** Gives a function that returns all that has been heard since this call. */
  const listen = () => {
    const from = Deno.statSync(path).size >> 2;
    return () => {
      const bytes = Deno.readFileSync(path);
      return new Float32Array(bytes.buffer, 0, bytes.length >> 2).subarray(from);
    };
  };
  return Object.assign(parts, { env, listen });
}
