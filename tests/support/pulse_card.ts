import { concatBytes } from "../../src/audio/bytes.ts";
import { OUTSIDE_TOOLS } from "./outside_tools.ts";
import { until } from "./tools.ts";

/** For `testWith`. */
export const CARD_NEEDS = ["ffmpeg", "pulseaudio", "pacat", {
  libportaudio2: OUTSIDE_TOOLS.libportaudio2(),
  "libasound2-plugins": OUTSIDE_TOOLS["libasound2-plugins"](),
}];
const PITCHES = [440, 670, 1010, 1530];
/** The order in which ALSA's plug-in numbers four channels. */
const CHANNEL_MAP = "front-left,front-right,rear-left,rear-right";

/** A PulseAudio server of our own, whose ALSA device `studio` has a sine on each of four inputs. */
export async function plugInCard(home: string, peaks = [12000, 12000, 12000, 12000]) {
  const socket = `${home}/pulse.socket`;
  const env = {
    HOME: home,
    XDG_RUNTIME_DIR: home,
    PULSE_SERVER: `unix:${socket}`,
    DBUS_SESSION_BUS_ADDRESS: "disabled:",
  };
  await Deno.writeTextFile(`${home}/.asoundrc`, "pcm.studio { type pulse device air.monitor }");
  const signal = Int16Array.from(
    { length: 4 * 48000 },
    (_, at) => peaks[at % 4] * Math.sin(2 * Math.PI * PITCHES[at % 4] * (at >> 2) / 48000),
  );
  await Deno.writeFile(`${home}/signal.raw`, concatBytes(Array(120).fill(new Uint8Array(signal.buffer))));
  const spawn = (program: string, args: string[]) =>
    new Deno.Command(program, { args, env, stdout: "null", stderr: "null" }).spawn();
  const server = spawn("pulseaudio", [
    "-n",
    "--exit-idle-time=-1",
    "--use-pid-file=no",
    `--load=module-null-sink sink_name=air rate=48000 channels=4 channel_map=${CHANNEL_MAP} norewinds=1`,
    `--load=module-native-protocol-unix socket=${socket} auth-anonymous=1`,
  ]);
  const connect = () => Deno.connect({ transport: "unix", path: socket }).catch(() => undefined);
  (await until("PulseAudio", connect))!.close();
  const format = ["--rate=48000", "--channels=4", `--channel-map=${CHANNEL_MAP}`, "--latency-msec=4000"];
  const player = spawn("pacat", ["--raw", "-d", "air", ...format, `${home}/signal.raw`]);
  const card = new AsyncDisposableStack();
  card.defer(async () => {
    // The player ends by itself when its signal does.
    await Promise.allSettled([player, server].map((process) => Promise.try(() => process.kill("SIGKILL"))));
    await Promise.all([player.status, server.status]);
    await Deno.remove(socket);
  });
  return Object.assign(card, { env });
}
