import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";

/** The settings that come before a notifier's own. */
export const HEAD = 'timezone = "UTC"\n[alarms]\nname = "rec-a"\n';

/** An SMTP server that keeps what it is sent, and the settings that name it. `options` go to smtp-server. */
export async function mailServer(options = {}) {
  const mails: { to: string[]; user: unknown; text: string }[] = [];
  const passwords: unknown[] = [];
  const server = new SMTPServer({
    disabledCommands: ["STARTTLS"],
    allowInsecureAuth: true,
    authOptional: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth({ username, password }, _session, done) {
      passwords.push(password);
      done(password === "right" ? null : new Error("Wrong password"), { user: username });
    },
    async onData(stream, { envelope, user }, done) {
      mails.push({ to: envelope.rcptTo.map(({ address }) => address), user, text: await text(stream) });
      done();
    },
    ...options,
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const toml = `${HEAD}[alarms.email]\nhost = "127.0.0.1"\nport = ${server.server.address().port}\n` +
    'from = "Logger <logger@example.org>"\nto = ["a@example.org", "b@example.org"]\n';
  return {
    mails,
    passwords,
    toml,
    [Symbol.asyncDispose]: () => new Promise<void>((resolve) => server.close(resolve)),
  };
}
