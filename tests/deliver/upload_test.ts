import assert from "node:assert/strict";
import { join } from "node:path";
import { OUTSIDE_TOOLS } from "../support/outside_tools.ts";
import { testWith } from "../support/tools.ts";
import { assertSame, certificateIn } from "./hosts.ts";
import { siteStudio } from "./site.ts";
import { put } from "./studio.ts";

const NEEDS = ["ffmpeg", "openssl", {
  pyftpdlib: OUTSIDE_TOOLS["python3-pyftpdlib"](),
  pyOpenSSL: OUTSIDE_TOOLS["python3-openssl"](),
}];
const ACCOUNT = `user = "radio"\npassword = "p@ss wörd"`;

/** pyftpdlib, serving the folder `host` with a certificate of its own in `host.pem`. */
async function hostIn(s, mode: "plain" | "explicit" | "implicit" | "old") {
  await Deno.mkdir(s.at("host"));
  await certificateIn(s.path);
  await put(
    s.at("both.pem"),
    ["key.pem", "host.pem"].map((name) => Deno.readTextFileSync(s.at(name))).join(""),
  );
  const child = new Deno.Command("/usr/bin/python3", {
    args: [join(import.meta.dirname, "ftp_server.py"), s.at("host"), mode, s.at("both.pem")],
    stdout: "piped",
    stderr: "null",
  }).spawn();
  let port = "";
  for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
    if ((port += text).endsWith("\n")) break;
  }
  return {
    address: `127.0.0.1:${Number(port)}`,
    async [Symbol.asyncDispose]() {
      child.kill();
      await child.status;
    },
  };
}

testWith(NEEDS, "FTP keeps the host the same as the site, sending only what changed", async () => {
  using s = await siteStudio();
  await using host = await hostIn(s, "plain");
  const upload = (account: string) =>
    `audio_folder = "audio"\n[dist.upload]\nurl = "ftp://${host.address}/www/my radio"\n${account}`;
  await s.episode("01");
  const other = await s.episode("01", "[Other][][]");
  await s.configure(upload(ACCOUNT.replace("p@ss", "wrong")));
  assert.match((await s.build()).problems[0], /^Cannot upload to 127.0.0.1:\d+: 530/);

  await s.configure(upload(ACCOUNT));
  assert.equal((await s.build()).uploaded, 8);
  assertSame(s, "host/www/my radio");
  assert.equal((await s.build()).uploaded, 0);
  await s.episode("02");
  await Deno.remove(other);
  assert.equal((await s.build()).uploaded, 4);
  assertSame(s, "host/www/my radio");
  assert.equal([...Deno.readDirSync(s.at("host/www/my radio"))].length, 4);
});

testWith(
  NEEDS,
  "an upload leaves the host's own front page alone, and takes its account from the URL",
  async () => {
    using s = await siteStudio();
    await using host = await hostIn(s, "plain");
    await put(s.at("host/index.html"), "Welcome");
    await s.configure(`upload = { url = "ftp://radio:${encodeURIComponent("p@ss wörd")}@${host.address}" }`);
    assert.deepEqual((await s.build()).problems, []);
    assert.deepEqual([Deno.readTextFileSync(s.at("host/index.html")), s.files("host")], [
      "Welcome",
      s.files("site"),
    ]);
  },
);

for (const mode of ["explicit", "implicit"] as const) {
  testWith(NEEDS, `${mode} FTPS works with a certificate that is trusted, and with no other`, async () => {
    using s = await siteStudio();
    await using host = await hostIn(s, mode);
    await put(
      await s.episode("01"),
      new Uint8Array(await new Blob(Array(60).fill(s.audio.subarray(-38400))).arrayBuffer()),
    );
    const upload = `[dist.upload]\nurl = "ftps://${host.address}/"\nimplicit = ${
      mode === "implicit"
    }\n${ACCOUNT}`;
    await s.configure(upload);
    assert.match((await s.build()).problems[0], /certificate/i);
    assert.deepEqual(s.files("host"), []);
    await s.configure(`${upload}\nca = "host.pem"`);
    assert.deepEqual((await s.build()).problems, []);
    assertSame(s, "host");
    await s.episode("02");
    await s.configure(upload);
    assert.match((await s.build()).problems[0], /certificate/i);
  });
}

testWith(NEEDS, "a server without EPSV gets files in the clear if that is asked for", async () => {
  using s = await siteStudio();
  await using host = await hostIn(s, "old");
  await s.configure(
    `[dist.upload]\nurl = "ftps://${host.address}"\nca = "host.pem"\nencrypt_data = false\n${ACCOUNT}`,
  );
  await Deno.mkdir(s.at("host/style.css.part"));
  assert.match((await s.build()).problems[0], /550 Is a directory/);
  await Deno.remove(s.at("host/style.css.part"));
  assert.deepEqual((await s.build()).problems, []);
  assertSame(s, "host");
});

testWith(["ffmpeg"], "an upload that is stopped hangs up on a host that says nothing", async () => {
  using s = await siteStudio();
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  for (const scheme of ["ftp", "sftp"]) {
    await s.configure(`[dist.upload]\nurl = "${scheme}://127.0.0.1:${listener.addr.port}"\n${ACCOUNT}`);
    const stopping = new AbortController();
    const stopped = assert.rejects(s.build({ signal: stopping.signal }), { name: "AbortError" });
    const connection = await listener.accept();
    stopping.abort();
    await stopped;
    await Array.fromAsync(connection.readable);
  }
});
