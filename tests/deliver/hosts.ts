// Web hosts on loopback, each serving the folder `host` of a studio.
import assert from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { userInfo } from "node:os";
import { librariesIn, rootOf } from "../support/debian_servers.ts";
import { listening } from "../support/listening.ts";
import { runOk } from "../support/tools.ts";
import { put } from "./studio.ts";

/** As root, these servers want accounts and folders that only installing them makes. */
const ACCOUNT = Deno.uid() === 0
  ? { username: "www-data", uid: 33, gid: 33 }
  : { username: userInfo().username, uid: Deno.uid(), gid: Deno.gid() };

/** Makes `host.pem` and `key.pem`, for 127.0.0.1 and localhost. */
export async function certificateIn(folder: string) {
  const request =
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=host -days 2 -keyout key.pem -out host.pem " +
    "-addext subjectAltName=IP:127.0.0.1,DNS:localhost -addext basicConstraints=CA:FALSE";
  await runOk("openssl", request.split(" "), { cwd: folder });
}

/** Asserts that a folder holds the site, byte for byte, and nothing else. */
export function assertSame(s, folder: string) {
  assert.deepEqual(s.files(folder), s.files("site"));
  for (const path of s.files("site")) {
    assert.deepEqual(Deno.readFileSync(s.at(folder, path)), Deno.readFileSync(s.at("site", path)));
  }
}

async function start(s, name, args: string[], settings: (port: number) => string) {
  const { uid, gid } = ACCOUNT;
  // The account may not be allowed into the folder where the server was unpacked.
  cpSync(rootOf(name), s.at("server"), {
    recursive: true,
    verbatimSymlinks: true,
    filter: (path) => !path.endsWith("/share"),
  });
  await Deno.mkdir(s.at("host"));
  return await listening(async (port) => {
    await put(s.at("server.conf"), settings(port));
    await runOk("chown", ["-R", `${uid}:${gid}`, s.path]);
    const env = librariesIn(s.at("server"));
    return [s.at("server/usr/sbin", name), { args, env, uid, gid, cwd: s.at("host") }];
  });
}

/** vsftpd with TLS switched on and its TLS rules as they come. It takes `anonymous` with any password. */
export async function vsftpdIn(s, more = "") {
  await certificateIn(s.path);
  const on = "listen run_as_launching_user anonymous_enable write_enable anon_upload_enable " +
    "anon_mkdir_write_enable anon_other_write_enable ssl_enable allow_anon_ssl force_anon_data_ssl force_anon_logins_ssl";
  return await start(s, "vsftpd", [s.at("server.conf")], (port) =>
    [
      ...on.split(" ").map((name) => `${name}=YES`),
      "listen_address=127.0.0.1",
      `listen_port=${port}`,
      "seccomp_sandbox=NO",
      // Its default, ftp, is an account that only installing it makes.
      `ftp_username=${ACCOUNT.username}`,
      "anon_world_readable_only=NO",
      `anon_root=${s.at("host")}`,
      `rsa_cert_file=${s.at("host.pem")}`,
      `rsa_private_key_file=${s.at("key.pem")}`,
      more,
    ].join("\n"));
}

/** ProFTPD with TLS required and its TLS rules as they come. It takes `anonymous` with the password `guest`. */
export async function proftpdIn(s, more = "") {
  await certificateIn(s.path);
  const hash = (await runOk("openssl", ["passwd", "-6", "guest"])).stdout.trim();
  const group = (await runOk("id", ["-gn", ACCOUNT.username])).stdout.trim();
  const line = `anonymous:${hash}:${ACCOUNT.uid}:${ACCOUNT.gid}::${s.at("host")}:/bin/sh\n`;
  await Deno.writeTextFile(s.at("passwd"), line, { mode: 0o400 });
  return await start(
    s,
    "proftpd",
    ["-n", "-q", "-c", s.at("server.conf")],
    (port) =>
      `ModulePath ${s.at("server/usr/lib/proftpd")}
    LoadModule mod_tls.c
    DefaultAddress 127.0.0.1
    SocketBindTight on
    Port ${port}
    User ${ACCOUNT.username}
    Group ${group}
    UseIPv6 off
    UseReverseDNS off
    WtmpLog off
    DelayEngine off
    ControlsEngine off
    PidFile ${s.at("pid")}
    ScoreboardFile ${s.at("scoreboard")}
    AuthUserFile ${s.at("passwd")}
    AuthOrder mod_auth_file.c
    AllowOverwrite on
    TLSEngine on
    TLSRequired on
    TLSECCertificateFile ${s.at("host.pem")}
    TLSECCertificateKeyFile ${s.at("key.pem")}
    ${more}\n`,
  );
}

/** OpenSSH with the host keys `ed25519` and `ecdsa`. It takes the keys `id` and `id_rsa`, whose passphrase is `open up`. */
export async function sshdIn(s) {
  for (
    const [name, type, phrase = ""] of [
      ["ed25519", "ed25519"],
      ["ecdsa", "ecdsa"],
      ["id", "ed25519"],
      ["id_rsa", "rsa", "open up"],
    ]
  ) {
    const size = type === "rsa" ? ["-b", "2048"] : [];
    await runOk("ssh-keygen", ["-q", "-t", type, ...size, "-a", "1", "-N", phrase, "-f", s.at(name)]);
  }
  const server = await start(
    s,
    "sshd",
    ["-D", "-e", "-f", s.at("server.conf")],
    (port) =>
      `ListenAddress 127.0.0.1:${port}
    HostKey ${s.at("ed25519")}
    HostKey ${s.at("ecdsa")}
    AuthorizedKeysFile ${s.at("id.pub")} ${s.at("id_rsa.pub")}
    PasswordAuthentication no
    KbdInteractiveAuthentication no
    StrictModes no
    PidFile none
    Subsystem sftp internal-sftp -d ${s.at("host")}
    ${helpersOfSshd(s)}\n`,
  );
  return { ...server, user: ACCOUNT.username };
}

/** Newer versions of OpenSSH run parts of a session in programs of their own. */
function helpersOfSshd(s) {
  return Object.entries({ SshdSessionPath: "sshd-session", SshdAuthPath: "sshd-auth" })
    .map(([key, name]) => [key, s.at("server/usr/lib/openssh", name)])
    .filter(([, path]) => existsSync(path)).map((pair) => pair.join(" ")).join("\n");
}
