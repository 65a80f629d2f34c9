import { spawnAircheck } from "../support/aircheck.ts";
import { inTurn, under } from "./measure.ts";

/** From starting the demo until it listens, with each encoder. */
export async function demo() {
  const encoders = ["libmp3lame", "lamejs"];
  const seconds = await inTurn(
    encoders.map((AIRCHECK_ENCODER) => async () => {
      const started = performance.now();
      await using _server = await spawnAircheck(["demo", "--port", "0"], { env: { AIRCHECK_ENCODER } });
      return (performance.now() - started) / 1000;
    }),
  );
  return encoders.map((encoder, index) => under(`The demo's start, with ${encoder}`, seconds[index], 5, "s"));
}
