// Finding spots. The audio is other people's, so it comes from outside: see docs/performance.md.
import { join, resolve } from "node:path";
import { type CachedPrints, readPrints, writePrints } from "../../src/analysis/prints/cache.ts";
import { openStation } from "../../src/commands/open_station.ts";
import type { AiringJson } from "../../src/spots/findings.ts";
import { HOUR_MS } from "../../src/time/span.ts";
import { commandLine } from "../support/aircheck.ts";
import { NOON, ONE_CHANNEL } from "../support/archive.ts";
import { runOk, scratch } from "../support/tools.ts";
import { compared, each, type Figure, inTurn, median, none, sum, timed, under } from "./measure.ts";

interface Truth {
  spots: Record<string, number>;
  airings: { spot: string; condition: string; start: number; end: number }[];
}

const VERDICTS: Record<string, string> = { talkover: "talked-over", truncated: "cut-short" };

function input(name: string) {
  const value = Deno.env.get(name);
  if (!value) throw new Error(`Set ${name}: see docs/performance.md`);
  return value.split(":").map((path) => resolve(path));
}

function filesIn(folder: string, pattern: RegExp) {
  return [...Deno.readDirSync(folder)].filter(({ name }) => pattern.test(name)).map(({ name }) =>
    join(folder, name)
  ).sort();
}

/** A channel with one of `files` at the start of each hour from noon. */
async function archiveOf(files: string[]) {
  const dir = scratch();
  await Deno.mkdir(dir.at("rec"));
  await Deno.writeTextFile(dir.at("aircheck.toml"), ONE_CHANNEL);
  for (const [hour, file] of files.entries()) {
    const name = new Date(NOON + hour * HOUR_MS).toISOString().replace(/\D/g, "").slice(0, 14);
    await Deno.symlink(file, dir.at("rec", `${name}.mp3`));
  }
  const config = dir.at("aircheck.toml");
  const find = async (spots: string[], ...more: string[]) => {
    const args = [
      "find",
      "ch1",
      "--json",
      "--config",
      config,
      ...spots.flatMap((spot) => ["--spot", spot]),
      ...more,
    ];
    const result = await timed(Deno.execPath(), commandLine(args));
    return { ...result, airings: JSON.parse(result.stdout) as AiringJson[] };
  };
  return { ...dir, config, find };
}

const spotsOf = (programme: string) => filesIn(join(programme, "spots"), /\.wav$/);

/** Every programme at every bitrate, against the true airings. It measures no time. */
export async function findAccuracy(): Promise<Figure[]> {
  const tallies = [];
  for (const programme of input("AIRCHECK_PROGRAMME")) {
    const truth: Truth = JSON.parse(await Deno.readTextFile(join(programme, "truth.json")));
    const aired = truth.airings.filter(({ condition }) => condition !== "decoy");
    for (const file of filesIn(programme, /^air.*\.mp3$/)) {
      using archive = await archiveOf([file]);
      const { airings } = await archive.find(spotsOf(programme));
      const errorMs = ({ from }: AiringJson, start: number) =>
        Math.abs(Date.parse(from) - NOON - start * 1000);
      const pairs = aired.flatMap((real) => {
        const there = airings.filter((airing) => errorMs(airing, real.start) < 1000);
        const right = there.find(({ spot, also }) => [spot, ...also].includes(real.spot));
        return right ? [{ real, right, there }] : [];
      });
      tallies.push({
        total: aired.length,
        found: pairs.length,
        // Where the part that differs did not air, naming both cuts is the right answer.
        wrongCuts: pairs.filter(({ real, right, there }) =>
          there.length > 1 || (right.also.length > 0 && real.condition !== "truncated")
        ).length,
        strays: airings.filter((airing) =>
          !pairs.some(({ there }) => there.includes(airing))
        ).length,
        verdicts: pairs.filter(({ real, right }) =>
          right.verdict === (VERDICTS[real.condition] ?? "complete")
        ).length,
        errorsMs: pairs.map(({ real, right }) => errorMs(right, real.start)),
      });
    }
  }
  using other = await archiveOf(filesIn(input("AIRCHECK_OTHER_AUDIO")[0], /\.mp3$/));
  let falseCount = 0;
  for (const programme of input("AIRCHECK_PROGRAMME")) {
    falseCount += (await other.find(spotsOf(programme))).airings.length;
  }

  const worst = tallies.reduce((a, b) => b.found / b.total < a.found / a.total ? b : a);
  const rightShare = Math.min(...tallies.map(({ verdicts, total }) => verdicts / total));
  const errorsMs = tallies.flatMap((tally) => tally.errorsMs);
  return [
    {
      work: `Airings found, in the worst of ${tallies.length} recordings`,
      ours: `${worst.found} of ${worst.total}`,
      target: "≥ 47 of 48",
      holds: worst.found / worst.total >= 47 / 48,
    },
    none("The wrong cut also reported", sum(tallies.map(({ wrongCuts }) => wrongCuts))),
    none("Decoys and other false matches", sum(tallies.map(({ strays }) => strays))),
    none("False matches in the other audio", falseCount),
    {
      work: "The right verdict, at worst",
      ours: `${Math.floor(rightShare * 100)}%`,
      target: "≥ 95%",
      holds: rightShare >= 0.95,
    },
    { work: "Start error, median", ours: `${median(errorsMs).toFixed(0)} ms` },
    under("Start error, worst", Math.max(...errorsMs), 50, "ms"),
  ];
}

/** Gives every hour of an archive a cache file of its own, copied from the first hour that has the same audio. */
async function copyPrints(config: string, distinctCount: number) {
  const { catalog, cacheDir } = (await openStation({ config })).channel("ch1");
  const made: CachedPrints[] = [];
  for (const [hour, file] of (await catalog.files()).entries()) {
    const [recording] = await catalog.recordings([file]);
    if (hour < distinctCount) made.push((await readPrints(cacheDir, recording))!);
    else {await writePrints(cacheDir, recording, {
        ...made[hour % distinctCount],
        startMs: recording.startMs,
      });}
  }
}

/** Making prints beside ffmpeg's decoding, and one spot in a month and in a year. */
export async function findSpeed(): Promise<Figure[]> {
  const [programme] = input("AIRCHECK_PROGRAMME");
  const others = filesIn(input("AIRCHECK_OTHER_AUDIO")[0], /\.mp3$/);
  const spot = spotsOf(programme)[0];
  using made = scratch();
  const [half, hour] = [filesIn(programme, /^air_128\.mp3$/)[0], made.at("hour.mp3")];
  await runOk("ffmpeg", ["-v", "error", "-stream_loop", "-1", "-i", half, "-t", "3600", "-c", "copy", hour]);

  let indexBytes = 0;
  const firstCpu: number[] = [];
  const cpu = await inTurn([async () => {
    using archive = await archiveOf([hour]);
    firstCpu.push((await archive.find([spot])).cpu);
    indexBytes = sum(
      filesIn(archive.at("state/cache/ch1/prints-1"), /./).map((path) => Deno.statSync(path).size),
    );
    // The second search does all that the first did, but for making the prints.
    return firstCpu.at(-1)! - (await archive.find([spot])).cpu;
  }, async () => (await timed("ffmpeg", ["-v", "error", "-i", hour, "-f", "null", "-"])).cpu], 5);

  const rotation = [hour, ...others];
  using year = await archiveOf(Array.from({ length: 365 * 24 }, (_, at) => rotation[at % rotation.length]));
  const upTo = (hours: number) => ["--to", new Date(NOON + hours * HOUR_MS).toISOString()];
  await year.find([spot], ...upTo(rotation.length));
  await copyPrints(year.config, rotation.length);
  const [months, years] = await inTurn([() => year.find([spot], ...upTo(31 * 24)), () => year.find([spot])]);
  return [
    under("Prints of an hour", indexBytes / 1e6, 0.5, "MB"),
    compared("Making them: CPU", cpu, "s", ["≤", 1.3]),
    compared("The same with the process's start and one search", [firstCpu, cpu[1]], "s"),
    under(
      `One spot in a month, ${months[0].airings.length} airings`,
      each(months, "seconds"),
      3,
      "s",
    ),
    under("Its peak memory", each(months, "megabytes"), 300, "MB"),
    under(`One spot in a year, ${years[0].airings.length} airings`, each(years, "seconds"), 36, "s"),
    under("Its peak memory", each(years, "megabytes"), 300, "MB"),
  ];
}
