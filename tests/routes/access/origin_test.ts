import assert from "node:assert/strict";
import { serverIn } from "../../support/server.ts";
import { CLIP, guardedServer } from "../../support/guarded.ts";
import { runOk, scratch, testWith } from "../../support/tools.ts";

Deno.test("the server listens on loopback and answers only to names it is known by", async () => {
  await using site = await guardedServer('allowed_hosts = ["Logger.example.org", "*.radio.example"]');
  assert.equal(site.server.services.station.settings.server.host, "127.0.0.1");
  const expected = {
    "localhost:8080": 200,
    "[::1]:8080": 200,
    "logger.example.org": 200,
    "a.radio.example": 200,
    "rebound.example": 403,
    "localhost.rebound.example": 403,
    "notradio.example": 403,
  };
  for (const [Host, status] of Object.entries(expected)) {
    assert.equal(await site.status(CLIP, { Host }), status, Host);
  }
});

Deno.test("a page of another origin cannot use an admin's cookie, even one that may embed", async () => {
  await using site = await guardedServer('embed_origins = ["http://intranet.example"]');
  const from = (headers) => site.status("/api/links", { ...site.admin, ...headers }, "DELETE");
  assert.equal(await from({ Origin: "http://intranet.example" }), 403);
  assert.equal(await from({ Origin: "http://127.0.0.1:1" }), 403);
  assert.equal(await from({ Origin: "null" }), 403);
  assert.equal(await from({ "Sec-Fetch-Site": "same-site" }), 403);
  assert.equal(await from({ Origin: site.server.url }), 204);
});

Deno.test("only the embed origins may read from a script, and never with credentials", async () => {
  await using site = await guardedServer('embed_origins = ["http://intranet.example"]');
  const { headers } = await site.ask(CLIP, { Origin: "http://intranet.example" });
  assert.equal(headers["access-control-allow-origin"], "http://intranet.example");
  assert.equal(headers["access-control-allow-credentials"], undefined);
  const other = await site.ask(CLIP, { Origin: "http://other.example" });
  assert.equal(other.headers["access-control-allow-origin"], undefined);
});

Deno.test("pages carry a strict policy, and a stranger's browser is sent to sign in", async () => {
  await using site = await guardedServer();
  const browser = { "User-Agent": "Mozilla/5.0", "Accept-Language": "en", Accept: "text/html" };
  assert.equal(
    (await site.ask("/app/audit?a=1", browser)).headers.location,
    "/app/sign-in?next=%2Fapp%2Faudit%3Fa%3D1",
  );
  const policy = (await site.ask("/app/sign-in", browser)).headers["content-security-policy"];
  assert.match(policy, /^default-src 'none'; script-src 'self';.*frame-ancestors 'none'$/);
  assert.doesNotMatch(policy, /unsafe/);
  assert.equal(await site.status("/api/session", {}, "POST", { name: "x".repeat(1_000_001) }), 413);
});

Deno.test("forwarded headers are believed only from a trusted proxy", async () => {
  const forwarded = { "X-Forwarded-For": "198.51.100.1, 192.0.2.7:4711", "X-Forwarded-Proto": "https" };
  for (const [proxies, address, isSecure] of [["", "127.0.0.1", false], ['"127.0.0.1"', "192.0.2.7", true]]) {
    await using site = await guardedServer(`trusted_proxies = [${proxies}]`);
    const { headers } = await site.ask("/api/session", forwarded, "POST", {
      name: "admin",
      password: "correct horse",
    });
    assert.equal(headers["set-cookie"][0].includes("Secure"), isSecure);
    assert.equal((await site.ask("/api/audit", site.admin)).json().entries[0].address, address);
  }
});

testWith(["openssl", "curl"], "a certificate turns on HTTPS, and a wrong key is named", async () => {
  using dir = scratch();
  for (const name of ["a", "b"]) {
    const command = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=logger " +
      `-addext subjectAltName=IP:127.0.0.1 -keyout ${name}.key -out ${name}.crt`;
    await runOk("openssl", command.split(" "), { cwd: dir.path });
  }
  const serve = (key) => serverIn(dir.path, `[server]\ntls = { cert = "a.crt", key = "${key}" }`);
  await assert.rejects(serve("b.key"), /server.tls.key: .*b.key is not the key of/);
  await assert.rejects(serve("a.crt"), /server.tls.key: cannot use/);
  await using server = await serve("a.key");
  assert.match(server.url, /^https:/);
  const curl = ["-sS", "--noproxy", "*", "--cacert", dir.at("a.crt"), `${server.url}/api/channels`];
  assert.equal((await runOk("curl", curl)).stdout, "[]");
});
