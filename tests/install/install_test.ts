import assert from "node:assert/strict";
import { globSync } from "node:fs";
import manifest from "../../package.json" with { type: "json" };
import { ROOT, spawnServer } from "../support/aircheck.ts";
import { runOk, scratch, testWith, until } from "../support/tools.ts";

const POSIX = { "a POSIX system": Deno.build.os !== "windows" };
const NOBODY = 65534;

/** Goes through all that an install could break: workers, native packages, the client's files, and signals. */
async function tryCommand(command: string, options: Deno.CommandOptions & { cwd: string }) {
  await runOk(command, ["init"], options);
  const path = `${options.cwd}/aircheck.toml`;
  const settings = (await Deno.readTextFile(path)).replace("port = 8080", "port = 0");
  await Deno.writeTextFile(path, settings);

  const devices = await runOk(command, ["devices", "--json"], options);
  assert.doesNotMatch(devices.stdout + devices.stderr, /cannot (be )?load|not (be )?found|cannot find/i);

  await using server = await spawnServer(command, ["start"], options);
  const get = async (path: string) => {
    const response = await fetch(server.url + path);
    const bytes = await response.bytes();
    return response.ok ? bytes : undefined;
  };
  const text = async (path: string) => new TextDecoder().decode(await get(path));
  // The first second that is served may end before the encoder's delay does.
  const wav = await until("a second that ends in sound", async () => {
    const bytes = await get("/ch1/live.wav?duration=1");
    return bytes?.subarray(-4000).some(Boolean) && bytes;
  });
  assert(wav.length > 192_000);
  const [, script] = /<script type="module" src="([^"]+)"/.exec(await text("/"));
  assert.match(await text(script), /import/);
  assert.match(await text("/embed.js"), /aircheck-player/);
  assert.match(await text("/api/openapi.json"), /"openapi"/);

  await Deno.writeTextFile(path, settings.replace("On air", "Renamed"));
  server.child.kill("SIGHUP");
  await until("the new title", async () => (await text("/api/channels")).includes("Renamed"));
  assert.equal((await server.stop()).code, 0);
  assert.match(server.output(), /Stopping/);
}

testWith(
  ["npm", POSIX],
  "the npm tarball gives a command to a user who cannot write where it lies",
  async () => {
    using dir = scratch();
    await runOk("npm", ["pack", "--pack-destination", dir.path], { cwd: ROOT });
    const tarball = dir.at(`aircheck-${manifest.version}.tgz`);
    const flags = [
      "--global",
      "--ignore-scripts",
      "--prefer-offline",
      "--no-audit",
      "--prefix",
      dir.at("npm"),
    ];
    await runOk("npm", ["install", ...flags, tarball]);
    await Deno.mkdir(dir.at("home"));
    await Deno.chmod(dir.path, 0o755);
    await Deno.chmod(dir.at("home"), 0o777);
    const command = dir.at("npm/bin/aircheck");
    // Root can write anywhere, so it hands over to another user. Node is copied, since it may lie in root's home.
    await Deno.copyFile(
      (await runOk("node", ["-p", "process.execPath"])).stdout.trim(),
      dir.at("npm/bin/node"),
    );
    const user = {
      ...Deno.uid() === 0 && { uid: NOBODY, gid: NOBODY },
      cwd: dir.at("home"),
      clearEnv: true,
      env: { HOME: dir.at("home"), PATH: `${dir.at("npm/bin")}:/usr/bin:/bin` },
    };
    await runOk("chmod", ["-R", "a+rX,a-w", dir.at("npm")]);
    try {
      await tryCommand(command, user);

      // A cache cleaner takes a file away.
      await Deno.remove(globSync(`${dir.at("home")}/{.cache,Library/Caches}/aircheck/program/*/main.ts`)[0]);
      assert.equal((await runOk(command, ["--version"], user)).stdout.trim(), manifest.version);

      const homeless = { ...user, env: { ...user.env, HOME: dir.at("npm") } };
      assert.match((await runOk(command, ["coverage", "ch1", "--json"], homeless)).stdout, /"from"/);
    } finally {
      await runOk("chmod", ["-R", "u+w", dir.at("npm")]);
    }
  },
);

testWith([POSIX], "deno install from a clone gives a command that works from any folder", async () => {
  using dir = scratch();
  const flags = [
    "--global",
    "--allow-all",
    "--config",
    "deno.json",
    "--name",
    "aircheck",
    "--root",
    dir.path,
  ];
  await runOk(Deno.execPath(), ["install", ...flags, "main.ts"], { cwd: ROOT });
  await Deno.mkdir(dir.at("station"));
  const env = { PATH: `${Deno.execPath().replace(/\/[^/]+$/, "")}:${Deno.env.get("PATH")}` };
  await tryCommand(dir.at("bin/aircheck"), { cwd: dir.at("station"), env });
});
