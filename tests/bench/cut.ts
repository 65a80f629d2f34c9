import { commandLine } from "../support/aircheck.ts";
import { ONE_CHANNEL } from "../support/archive.ts";
import { scratch } from "../support/tools.ts";
import { writeHours } from "./hours.ts";
import { compared, inTurn, secondsOf } from "./measure.ts";

/** `cut` of an hour that spans two files, as MP3 and as WAV, beside ffmpeg's concat demuxer. */
export async function cut() {
  using dir = scratch();
  const [first, second] = await writeHours(dir.at("rec"), 2);
  await Deno.writeTextFile(dir.at("aircheck.toml"), ONE_CHANNEL);
  await Deno.writeTextFile(
    dir.at("list"),
    `file '${first}'\ninpoint 1800\nfile '${second}'\noutpoint 1800\n`,
  );
  const span = ["cut", "ch1", "2015-01-01T12:30:00", "13:30:00", "--config", dir.at("aircheck.toml")];
  const concat = ["-v", "error", "-f", "concat", "-safe", "0", "-i", dir.at("list")];
  const race = (turns: number, name: string, codec: string) => {
    const timed = (program: string, args: string[]) => async () => {
      const seconds = await secondsOf(program, [...args, dir.at(name)]);
      await Deno.remove(dir.at(name));
      return seconds;
    };
    return inTurn([
      timed(Deno.execPath(), commandLine([...span, "-o"])),
      timed("ffmpeg", [...concat, "-c", codec]),
    ], turns);
  };
  return [
    compared("Cut an hour, whole process", await race(9, "hour.mp3", "copy"), "s", ["≤", 0.33]),
    compared("That hour as WAV", await race(3, "hour.wav", "pcm_s16le"), "s", ["≤", 1.5]),
  ];
}
