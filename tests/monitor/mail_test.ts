import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { generateKeyPairSync, verify } from "node:crypto";
import { greetingName } from "../../src/monitor/email.ts";
import { tokenUrlOf } from "../../src/monitor/mail_token.ts";
import { serverIn, stationIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { scratch } from "../support/tools.ts";
import { passUntil } from "./book.ts";
import { mailServer } from "./mail_server.ts";

const NOON = "2026-06-01T12:00:00Z";
const refusal = (responseCode: number, text: string) => Object.assign(new Error(text), { responseCode });

/** Raises an alarm, and gives the message of `notify-failed`, or undefined once the mail has come without one. */
async function alarmBy(dir, smtp, more: string, isToFail = false) {
  const clock = new SimulatedClock(NOON);
  const count = smtp.mails.length;
  await using server = await serverIn(dir.path, smtp.toml + more, clock);
  const { alarms } = server.services;
  const failure = () => alarms.standing().find(({ kind }) => kind === "notify-failed")?.message;
  alarms.raise("merge-failed", `News ${count}`, "No room");
  await passUntil(clock, 2000, "the outcome", () => failure() || !isToFail && smtp.mails.length > count);
  return failure();
}

Deno.test("mail greets with a domain, or with the name that is set", async () => {
  const greetings: string[] = [];
  await using smtp = await mailServer({
    onMailFrom(_address, { hostNameAppearsAs }, done) {
      greetings.push(hostNameAppearsAs);
      done(hostNameAppearsAs.startsWith("[") ? refusal(421, "Try again later (EHLO)") : null);
    },
  });
  for (const more of ["", 'helo = "rec.example.net"']) {
    using dir = scratch();
    assert.equal(await alarmBy(dir, smtp, more), undefined);
  }
  assert.equal(greetings.at(-1), "rec.example.net");
  assert.deepEqual(
    ["rec", "rec.example.net", "Mac.local", "10.0.0.1"].map((name) =>
      greetingName("A@B <a@münchen.de>", name)
    ),
    ["xn--mnchen-3ya.de", "rec.example.net", "xn--mnchen-3ya.de", "xn--mnchen-3ya.de"],
  );
});

Deno.test("a recipient that is refused is an alarm, and the others get one mail", async () => {
  using dir = scratch();
  await using smtp = await mailServer({
    onRcptTo: ({ address }, _session, done) =>
      done(address.startsWith("b@") ? refusal(550, "No such user") : null),
  });
  assert.match(await alarmBy(dir, smtp, "", true), /refuses b@example.org \(550 .*No such user\)/);
  assert.deepEqual(smtp.mails.map(({ to }) => to), [["a@example.org"]]);
});

Deno.test("mail signs in with a token from each of the three kinds of grant, and names a refusal", async () => {
  const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const isGranted = {
    "client_credentials": ({ client_secret, scope }) =>
      client_secret === "s&c" && scope === "https://outlook.office365.com/.default",
    "refresh_token": ({ client_secret, refresh_token }) =>
      client_secret === "s&c" && refresh_token === "1//r",
    "urn:ietf:params:oauth:grant-type:jwt-bearer": ({ assertion }, url) => {
      const [head, body, signature] = assertion.split(".");
      const { iss, sub, aud, scope, iat, exp } = JSON.parse(Buffer.from(body, "base64url").toString());
      return verify(
        "sha256",
        Buffer.from(`${head}.${body}`),
        publicKey,
        Buffer.from(signature, "base64url"),
      ) &&
        `${iss} ${sub} ${aud} ${scope}` === `robot me ${url} https://mail.google.com/` &&
        exp > Date.now() / 1000 && exp - iat <= 3600;
    },
  };
  await using issuer = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const form = Object.fromEntries(await request.formData());
    return isGranted[form.grant_type](form, request.url)
      ? Response.json({ access_token: "t0ken", token_type: "Bearer", expires_in: 3599 })
      : Response.json({ error: "invalid_client", error_description: "Expired\r\nTrace" }, { status: 401 });
  });
  await using smtp = await mailServer({
    authMethods: ["XOAUTH2"],
    authOptional: false,
    onAuth: ({ username, accessToken }, _session, done) =>
      done(accessToken === "t0ken" && username === "me" ? null : refusal(535, "Not allowed"), {
        user: username,
      }),
  });
  const oauth = (rest: string, user = "me") =>
    `security = "none"\nuser = "${user}"\n[alarms.email.oauth]\ntoken_url = "http://127.0.0.1:${issuer.addr.port}/t"\n${rest}`;
  const client = 'client_id = "app"\nclient_secret = "s&c"\n';
  for (
    const [more, fault] of [
      [oauth(`${client}tenant = "t"`)],
      [oauth(`${client}refresh_token = "1//r"`)],
      [oauth('service_account = "key.json"')],
      [oauth(`${client}refresh_token = "old"`), /gives no token: 401 invalid_client Expired\. Check/],
      [oauth(`${client}tenant = "t"`, "other"), /535.*Not allowed/],
      [oauth('service_account = "aircheck.toml"'), /is not the JSON key of a service account$/],
    ]
  ) {
    using dir = scratch();
    const private_key = privateKey.export({ type: "pkcs8", format: "pem" });
    await Deno.writeTextFile(dir.at("key.json"), JSON.stringify({ client_email: "robot", private_key }));
    assert.match(await alarmBy(dir, smtp, more, !!fault) ?? "sent", fault ?? /^sent$/);
  }
  assert.deepEqual(smtp.mails.map(({ user }) => user), ["me", "me", "me"]);
  assert.equal(tokenUrlOf({ tenant: "t" }), "https://login.microsoftonline.com/t/oauth2/v2.0/token");
  using dir = scratch();
  await assert.rejects(stationIn(dir.path, smtp.toml + oauth('client_id = "app"')), /client_secret/);
});
