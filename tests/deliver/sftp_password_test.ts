import assert from "node:assert/strict";
import { once } from "node:events";
import ssh2 from "ssh2";
import { openSftpHost } from "../../src/deliver/site/sftp_host.ts";
import { runOk, scratch, testWith } from "../support/tools.ts";

// OpenSSH takes a password only for an account of the machine, so the ssh2 package's server stands in.
testWith(["ssh-keygen"], "SFTP signs in with a password, also where the host prompts for it", async () => {
  using dir = scratch();
  await runOk("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", dir.at("host")]);
  for (const method of ["password", "keyboard-interactive"]) {
    const server = new ssh2.Server({ hostKeys: [Deno.readTextFileSync(dir.at("host"))] }, (client) => {
      client.on("error", () => {});
      client.on("session", (accept) => accept().on("sftp", (accept) => accept()));
      client.on("authentication", (attempt) => {
        const judge = (given) => given === "right" ? attempt.accept() : attempt.reject([method]);
        if (attempt.method !== method) attempt.reject([method]);
        else if (method === "password") judge(attempt.password);
        else attempt.prompt([{ prompt: "Password:", echo: false }], ([given]) => judge(given));
      });
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    await using stack = new AsyncDisposableStack();
    stack.defer(() => new Promise((resolve) => server.close(resolve)));
    const url = `sftp://radio@127.0.0.1:${server.address().port}`;
    const host_key = [Deno.readTextFileSync(dir.at("host.pub"))];
    const open = (password) => openSftpHost({ url, host_key, password }, () => {});
    stack.use(await open("right"));
    await assert.rejects(open("wrong"), /does not take this key or password for radio/);
  }
});
