import assert from "node:assert/strict";
import { adminAt } from "../support/admin.ts";
import { aircheck, commandLine, spawnAircheck } from "../support/aircheck.ts";
import { serverIn } from "../support/server.ts";
import { scratch, testWith, until } from "../support/tools.ts";

const SETTINGS = '[server]\nport = 0\naccess = "users"\n';

async function statusAs(url: string, name: string, password: string, path = "/api/channels") {
  const response = await fetch(url + path, {
    headers: { Authorization: `Basic ${btoa(`${name}:${password}`)}` },
  });
  await response.body?.cancel();
  return response.status;
}

Deno.test("the first start prints a link that makes an admin, and a running server follows the user command", async () => {
  using dir = scratch();
  await Deno.writeTextFile(dir.at("aircheck.toml"), SETTINGS);
  await using server = await spawnAircheck(["start"], { cwd: dir.path });
  const admin = await adminAt(server);
  const user = (args: string[], typed = "") =>
    aircheck(["user", ...args], { cwd: dir.path, input: new TextEncoder().encode(typed) });

  assert.equal((await user(["add", "Aiko"], "\uFEFFfirst password\r\n")).code, 0);
  assert.equal(await statusAs(server.url, "aiko", "first password"), 200);
  assert.equal((await user(["passwd", "AIKO"], "second password")).code, 0);
  assert.equal(await statusAs(server.url, "aiko", "first password"), 401);
  assert.equal(await statusAs(server.url, "aiko", "second password", "/api/users"), 403);
  await user(["role", "aiko", "admin"]);
  const listed = JSON.parse((await user(["list", "--json", "--state-dir", "state"])).stdout);
  assert.deepEqual(listed.map(({ name, role }) => `${name} ${role}`), ["admin admin", "Aiko admin"]);
  await user(["remove", "aiko"]);
  assert.equal(await statusAs(server.url, "aiko", "second password"), 401);

  const short = await user(["add", "bo"], "short\n");
  assert.deepEqual([short.code, short.stderr], [2, "aircheck: A password must have 8 to 1024 characters\n"]);
  const { entries } = await (await admin.fetch("/api/audit")).json();
  assert.deepEqual(
    entries.filter(({ via }) => via === "command").map(({ action }) => action),
    ["user-remove", "user-role", "user-password", "user-add"],
  );
});

testWith(["socat"], "at a terminal the password is asked for twice and never shown", async () => {
  using dir = scratch();
  await using server = await serverIn(dir.path, SETTINGS);
  const script = `exec "${Deno.execPath()}" "${commandLine(["user", "add", "bo", "--admin"]).join('" "')}"`;
  await Deno.writeTextFile(dir.at("add.sh"), script);
  await using terminal = new Deno.Command("socat", {
    args: ["-", "EXEC:sh add.sh,pty,setsid,ctty,stderr"],
    cwd: dir.path,
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  let screen = "";
  const shown = terminal.stdout.pipeThrough(new TextDecoderStream())
    .pipeTo(new WritableStream({ write: (text) => void (screen += text) }));
  const keyboard = terminal.stdin.getWriter();
  for (
    const [prompt, keys] of [["Password for bo: ", "open sesamx\x7fe\r"], ["Once more: ", "open sesame\r"]]
  ) {
    await until(prompt, () => screen.includes(prompt));
    await keyboard.write(new TextEncoder().encode(keys));
  }
  await shown;
  await keyboard.close();
  assert.match(screen, /Added the admin bo/);
  assert.doesNotMatch(screen, /sesam/);
  assert.equal(await statusAs(server.url, "bo", "open sesame", "/api/users"), 200);
});
