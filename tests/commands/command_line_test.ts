import assert from "node:assert/strict";
import config from "../../deno.json" with { type: "json" };
import { aircheck, ROOT, spawnAircheck } from "../support/aircheck.ts";
import { writeForeign } from "../support/audio.ts";
import { runOk, scratch, testWith, until } from "../support/tools.ts";

Deno.test("every command is a task, and has help within the task's permissions", async () => {
  const { stdout } = await aircheck(["--help"]);
  const names = [...stdout.split("Commands:")[1].matchAll(/^ {2}(?!help)(\w+)/gm)].map(([, name]) => name);
  const tasks = Object.entries(config.tasks).filter(([name, line]) => line.endsWith(` main.ts ${name}`));
  assert.deepEqual(names.toSorted(), tasks.map(([name]) => name).toSorted());
  for (const name of names) {
    const help = await aircheck([name, "--help"]);
    assert.equal(help.code, 0, help.stderr);
    assert.match(help.stdout, new RegExp(`^Usage: aircheck ${name}[^]*--config`));
  }
});

Deno.test("a command asks no package registry for anything", async () => {
  using dir = scratch();
  let requests = 0;
  await using registry = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => (requests++, new Response(null, { status: 404 })),
  );
  const env = { NPM_CONFIG_REGISTRY: `http://127.0.0.1:${registry.addr.port}`, DENO_DIR: dir.at("deno") };
  const { code, stderr } = await aircheck(["cut", "--help"], { env });
  assert.deepEqual({ code, stderr, requests }, { code: 0, stderr: "", requests: 0 });
});

Deno.test("a mistake gets its cause and an exit code, and no stack trace", async () => {
  using dir = scratch();
  using taken = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  await Deno.writeTextFile(dir.at("wrong.toml"), `[channels.ch1]\nfolders = ["rec"]\nbitrat = 128\n`);
  const mistakes = [
    [["strat"], 2, /unknown command 'strat'[^]*start/],
    [["start"], 2, /no settings file .*aircheck\.toml.*init/],
    [["start", "--config", "wrong.toml"], 2, /channels\.ch1\.bitrat\b[^]*bitrate/],
    [["serve", "nowhere"], 2, /Cannot serve .*nowhere/],
    [["serve", "wrong.toml"], 2, /Cannot serve .*wrong\.toml/],
    [["serve", ".", "--timezone", "Tokyo"], 2, /timezone.*Asia\/Tokyo/],
    [["serve", ".", "--port", "http"], 2, /port is a number/],
    [["serve", ".", "--state-dir", "state", "--port", `${taken.addr.port}`], 1, /another program is using/],
  ];
  for (const [args, code, message] of mistakes) {
    const result = await aircheck(args, { cwd: dir.path, env: { XDG_CACHE_HOME: dir.at("cache") } });
    assert.match(result.stderr, message);
    assert.doesNotMatch(result.stderr, /\.ts:\d/);
    assert.equal(result.code, code, args.join(" "));
  }
});

Deno.test("a task takes paths from the folder in which it was typed", async () => {
  using dir = scratch();
  await runOk(Deno.execPath(), ["task", "--config", `${ROOT}/deno.json`, "init"], {
    cwd: dir.path,
    clearEnv: true,
    env: Object.fromEntries(Object.entries(Deno.env.toObject()).filter(([name]) => name !== "INIT_CWD")),
  });
  assert(Deno.statSync(dir.at("aircheck.toml")).isFile);
});

testWith(["ffmpeg"], "serve sees files come and go by hand, and writes nothing to their folder", async () => {
  using dir = scratch();
  await Deno.mkdir(dir.at("rec"));
  await using server = await spawnAircheck(["serve", "rec", "--timezone", "Asia/Tokyo", "--port", "0"], {
    cwd: dir.path,
    env: { XDG_CACHE_HOME: dir.at("cache") },
  });
  const status = async () =>
    (await fetch(`${server.url}/ch1/2015-01-01T03:00:00Z`, { method: "HEAD" })).status;
  assert.equal(await status(), 404);
  await writeForeign(dir.at("rec", "20150101120000.mp3"), 3, ["-q:a", "4"]);
  await until("the file to show", async () => await status() === 200);
  await (await fetch(`${server.url}/api/channels/ch1/levels?from=2015-01-01`)).body.cancel();
  assert.deepEqual([...Deno.readDirSync(dir.at("rec"))].map(({ name }) => name), ["20150101120000.mp3"]);
  await Deno.remove(dir.at("rec", "20150101120000.mp3"));
  await until("the file to go", async () => await status() === 404);
  assert.equal((await server.stop()).code, 0);
});
