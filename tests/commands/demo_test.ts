import assert from "node:assert/strict";
import { spawnAircheck } from "../support/aircheck.ts";
import { decodeWithFfmpeg } from "../support/audio.ts";
import { scratch, testWith, until } from "../support/tools.ts";

/** How strong a pitch is in a tenth of a second of mono audio, with 1 at full scale. */
function strength(samples: Int16Array, seconds: number, hz: number) {
  let [cosine, sine] = [0, 0];
  samples.subarray(seconds * 48000, (seconds + 0.1) * 48000).forEach((sample, index) => {
    cosine += sample * Math.cos(2 * Math.PI * hz * index / 48000);
    sine += sample * Math.sin(2 * Math.PI * hz * index / 48000);
  });
  return Math.hypot(cosine, sine) / 2400 / 32768;
}

testWith(
  ["ffmpeg"],
  "every URL that the demo prints works, its pips tell the time, and it tidies up",
  async () => {
    using temporary = scratch();
    await using demo = await spawnAircheck(["demo", "--port", "0"], {
      env: { TMPDIR: temporary.path, TZ: "America/New_York" },
    });
    await until("the tour", () => demo.output().includes("Ctrl-C"));
    const urls = [...demo.output().matchAll(/^ {2}(http\S+)/gm)].map(([, url]) => url);
    assert(urls.includes(`${demo.url}/ch1/2015-01-01T12:00:00`) && urls.includes(`${demo.url}/ch2/live`));
    for (const url of urls) {
      await until(url, async () => {
        const response = await fetch(url);
        await response.body?.cancel();
        return response.ok;
      });
    }

    const proof = await (await fetch(urls.find((url) => url.includes("/proof/"))!)).text();
    assert.match(proof, /4 \(Heard 2, Cut short 1, Logged but not heard 1\)/);

    const coverage = await fetch(`${demo.url}/api/channels/ch1/coverage?from=2015-01-01T11:00&to=13:00`);
    assert.deepEqual((await coverage.json()).gaps, [
      { from: "2015-01-01T12:01:15-05:00", to: "2015-01-01T12:01:24-05:00" },
    ]);
    const samples = await decodeWithFfmpeg(`${demo.url}/ch1/2015-01-01T12:00:00?duration=125`);
    for (const pip of [57, 58, 59, 117, 118, 119]) {
      assert(
        strength(samples, pip + 0.03, 440) > 0.3 && strength(samples, pip + 0.5, 440) < 0.01,
        `pip at ${pip}`,
      );
    }
    for (const minute of [0, 60, 120]) {
      assert(
        strength(samples, minute + 0.03, 880) > 0.3,
        `tone at ${minute}`,
      );
    }

    assert.equal((await demo.stop("SIGINT")).code, 0);
    assert.deepEqual([...Deno.readDirSync(temporary.path)], []);
  },
);
