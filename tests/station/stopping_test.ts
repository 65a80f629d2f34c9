// A real server beside something that hangs.
import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { adminAt } from "../support/admin.ts";
import { aircheck, commandLine, spawnAircheck } from "../support/aircheck.ts";
import { runOk, scratch, testWith, until } from "../support/tools.ts";

const TONE = '[server]\nport = 0\n[channels.ch1]\nfolders = ["rec"]\nsource = { tone = true }\n';
const json = async (response: Promise<Response>) => await (await response).json();

/** A station whose PTBurn status file never answers. */
async function withHungRobot(dir) {
  await Deno.mkdir(dir.at("robot", "Status"), { recursive: true });
  await runOk("mkfifo", [dir.at("robot", "Status", "SystemStatus.txt")]);
  await Deno.writeTextFile(dir.at("aircheck.toml"), `${TONE}[ptburn]\nfolder = "robot"\n`);
  const server = await spawnAircheck(["start"], { cwd: dir.path });
  await until("a recording", () => globSync("rec/*.mp3", { cwd: dir.path }).length > 0);
  return server;
}

testWith(["mkfifo"], "SIGTERM finishes the recording and ends the process though a share hangs", async () => {
  using dir = scratch();
  await using server = await withHungRobot(dir);
  let status;
  server.stop().then((ended) => status = ended);
  assert.equal((await until("the exit", () => status, 40_000)).code, 0);
  const [verdict] =
    JSON.parse((await aircheck(["verify", "rec", "--json"], { cwd: dir.path })).stdout).archives;
  // There are two if an hour has begun meanwhile.
  const { length } = globSync("rec/*.mp3", { cwd: dir.path });
  assert.deepEqual([verdict.intact, verdict.unlisted], [length, []]);
});

testWith(["mkfifo"], "a second signal ends a stop that is waiting", async () => {
  using dir = scratch();
  await using server = await withHungRobot(dir);
  let status;
  server.stop().then((ended) => status = ended);
  assert.equal((await until("the exit", () => (server.stop(), status), 40_000)).code, 1);
});

Deno.test("while another program locks the database, requests are answered and the audit trail waits", async () => {
  using dir = scratch();
  await Deno.writeTextFile(dir.at("aircheck.toml"), `state_dir = "state"\n${TONE}`);
  await using server = await spawnAircheck(["start"], { cwd: dir.path });
  const admin = await adminAt(server);
  using other = new DatabaseSync(dir.at("state", "aircheck.db"), { timeout: 5000 });
  other.exec("BEGIN IMMEDIATE");
  assert.ok(await json(admin.send("POST", "/api/recording/ch1/stop")));
  const refused = await admin.send("POST", "/api/users", {
    name: "b",
    role: "listener",
    password: "long enough",
  });
  assert.deepEqual([refused.status, /locked/.test((await refused.json()).detail)], [503, true]);
  await until("the scheduler to meet the lock", () => /make programmes.*locked/.test(server.output()));
  other.exec("ROLLBACK");
  await until(
    "the audit entry",
    async () =>
      (await json(admin.fetch("/api/audit"))).entries.some(({ action }) => action === "recording-stop"),
  );
  assert.doesNotMatch(server.output(), /merge-failed/);
});

Deno.test({
  name: "a log that nobody reads holds up no request",
  ignore: Deno.build.os === "windows",
  async fn() {
    using dir = scratch();
    const settings = "[server]\nport = 0\n[channels]\n";
    await Deno.writeTextFile(dir.at("aircheck.toml"), settings);
    const child = new Deno.Command(Deno.execPath(), {
      args: commandLine(["start"]),
      cwd: dir.path,
      stderr: "piped",
    })
      .spawn();
    try {
      let log = "";
      let url;
      for await (const bytes of child.stderr.values({ preventCancel: true })) {
        url = /Listening on (\S+)\/\s/.exec(log += new TextDecoder().decode(bytes))?.[1];
        if (url) break;
      }
      assert.ok(url, log);
      const isHealthy = () => json(fetch(`${url}/healthz`, { signal: AbortSignal.timeout(30_000) }));
      // Each refused reload logs this key, and a pipe holds 64 kB.
      await Deno.writeTextFile(dir.at("aircheck.toml"), `${"x".repeat(100_000)} = 1\n${settings}`);
      for (let count = 0; count < 10; count++) {
        child.kill("SIGHUP");
        await new Promise((resolve) => setTimeout(resolve, 100));
        assert.ok(await isHealthy());
      }
      child.kill("SIGTERM");
      assert.equal((await child.status).code, 0);
    } finally {
      await child.stderr.cancel();
      await child[Symbol.asyncDispose]();
    }
  },
});
