import assert from "node:assert/strict";
import { aircheck } from "../support/aircheck.ts";
import { hasServer } from "../support/debian_servers.ts";
import { runOk, testWith } from "../support/tools.ts";
import { assertSame, proftpdIn, sshdIn, vsftpdIn } from "./hosts.ts";
import { siteStudio } from "./site.ts";
import { put } from "./studio.ts";

const GUEST = 'user = "anonymous"\npassword = "guest"\nca = "host.pem"';

/** An episode of some megabytes, which no socket's buffer holds. */
async function longEpisode(s) {
  await put(await s.episode("01"), await new Blob(Array(60).fill(s.audio.subarray(-38400))).bytes());
}

/** The real command, with the permissions of its task. */
async function runDist(s) {
  const { code, stderr } = await aircheck(["dist"], { cwd: s.path });
  assert.equal(code, 0, stderr);
}

for (
  const [name, hostIn, rules, hostname] of [
    ["vsftpd", vsftpdIn, "", "127.0.0.1"],
    ["vsftpd", vsftpdIn, "implicit_ssl=YES", "localhost"],
    ["proftpd", proftpdIn, "", "localhost"],
    ["proftpd", proftpdIn, "TLSProtocol TLSv1.3", "127.0.0.1"],
  ] as const
) {
  testWith(
    ["ffmpeg", "openssl", { [name]: hasServer(name) }],
    `FTPS resumes its TLS session for each file, as ${name} demands ${rules && `with ${rules}`}`.trim(),
    async () => {
      using s = await siteStudio();
      await using host = await hostIn(s, rules);
      await longEpisode(s);
      const other = await s.episode("01", "[Other][][]");
      await s.configure(
        `[dist.upload]\nurl = "ftps://${hostname}:${host.port}/www"\n${GUEST}\nimplicit = ${
          /implicit/.test(rules)
        }`,
      );
      if (rules) assert.deepEqual((await s.build()).problems, []);
      else await runDist(s);
      assertSame(s, "host/www");
      await s.episode("02");
      await Deno.remove(other);
      assert.deepEqual((await s.build()).problems, []);
      assertSame(s, "host/www");
    },
  );
}

testWith(
  ["ffmpeg", "openssl", { vsftpd: hasServer("vsftpd") }],
  "a host that takes no files in the clear is answered with what to change",
  async () => {
    using s = await siteStudio();
    await using host = await vsftpdIn(s);
    await s.configure(`[dist.upload]\nurl = "ftps://${host.address}"\n${GUEST}\nencrypt_data = false`);
    assert.match((await s.build()).problems[0], /522 .*encrypted\. Remove encrypt_data = false$/);
  },
);

const SSH = ["ffmpeg", "ssh-keygen", { sshd: hasServer("sshd") }];
const fingerprintOf = async (path) => (await runOk("ssh-keygen", ["-lf", path])).stdout.split(" ")[1];
const sftp = (host, rest) =>
  `[dist.upload]\nurl = "sftp://${host.user}@${host.address}/www/my radio"\n${rest}`;

testWith(SSH, "SFTP keeps an OpenSSH host the same as the site, with either kind of key", async () => {
  using s = await siteStudio();
  await using host = await sshdIn(s);
  await longEpisode(s);
  const other = await s.episode("01", "[Other][][]");
  await s.configure(sftp(host, `key = "id"\nhost_key = "${await fingerprintOf(s.at("ed25519"))}"`));
  await runDist(s);
  assertSame(s, "host/www/my radio");
  for (const path of s.files("host")) assert.equal(Deno.statSync(s.at("host", path)).mode & 0o006, 0o004);
  await s.episode("02");
  await Deno.remove(other);
  const line = Deno.readTextFileSync(s.at("ecdsa.pub")).trim();
  await s.configure(sftp(host, `key = "id_rsa"\npassphrase = "open up"\nhost_key = ["${line}"]`));
  const { problems, uploaded } = await s.build();
  assert.deepEqual([problems, uploaded], [[], 4]);
  assertSame(s, "host/www/my radio");
  assert.equal([...Deno.readDirSync(s.at("host/www/my radio"))].length, 4);
});

testWith(SSH, "SFTP sends nothing to a host whose key is not pinned, and names each fault", async () => {
  using s = await siteStudio();
  await using host = await sshdIn(s);
  const [right, wrong] = await Promise.all(["ed25519", "id"].map((name) => fingerprintOf(s.at(name))));
  for (
    const [settings, fault] of [
      ['key = "id"', `host_key is not set. The host shows ${right} and SHA256:`],
      [`key = "id"\nhost_key = "${wrong}"`, `not the one in host_key. The host shows ${right}`],
      [`key = "ecdsa"\nhost_key = "${right}"`, "does not take this key or password"],
      [`key = "id_rsa"\nhost_key = "${right}"`, "no passphrase given"],
    ]
  ) {
    await s.configure(sftp(host, settings));
    const [problem] = (await s.build()).problems;
    assert.ok(problem.includes(fault), problem);
  }
  assert.deepEqual(s.files("host"), []);
  await assert.rejects(
    async () => await s.configure(sftp(host, 'key = "id"\nhost_key = "ab:cd"')),
    /fingerprint/,
  );
  await assert.rejects(async () => await s.configure(sftp(host, "")), /a key or a password/);
});
