import assert from "node:assert/strict";
import { join } from "node:path";
import { OUTSIDE_TOOLS } from "../support/outside_tools.ts";
import { runOk, testWith } from "../support/tools.ts";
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
  const request =
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=host -days 2 -keyout key.pem -out host.pem";
  const extensions = ["subjectAltName=IP:127.0.0.1", "basicConstraints=CA:FALSE"].flatMap((
    text,
  ) => ["-addext", text]);
  await runOk("openssl", [...request.split(" "), ...extensions], { cwd: s.path });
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

function assertSame(s, folder: string) {
  assert.deepEqual(s.files(folder), s.files("site"));
  for (const path of s.files("site")) {
    assert.deepEqual(Deno.readFileSync(s.at(folder, path)), Deno.readFileSync(s.at("site", path)));
  }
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
