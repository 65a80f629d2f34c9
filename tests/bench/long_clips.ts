import { spawnAircheck } from "../support/aircheck.ts";
import { runOk, scratch } from "../support/tools.ts";
import { serveArgs, writeHours } from "./hours.ts";
import { inTurn, under } from "./measure.ts";
import { peakResidentMb } from "./processes.ts";

/** The peak memory of a fresh server that sends one very long clip as fast as curl takes it. */
export async function longClips() {
  using dir = scratch();
  await writeHours(dir.at("rec"), 12);
  const peakOf = (clip: string) => async () => {
    using state = scratch();
    await using server = await spawnAircheck(serveArgs(state.path, dir.at("rec")));
    await runOk("curl", ["-fsS", "-o", "/dev/null", `${server.url}/ch1/2015-01-01T12:00:00${clip}`]);
    return peakResidentMb(server.child.pid);
  };
  const [mp3, wav] = await inTurn([peakOf(".mp3?duration=12h"), peakOf(".wav?duration=3h")]);
  return [
    under("A 12-hour MP3: peak memory", mp3, 200, "MB"),
    under("A 3-hour WAV: peak memory", wav, 200, "MB"),
  ];
}
