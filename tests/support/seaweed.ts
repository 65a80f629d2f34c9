import { join } from "node:path";
import { AwsClient } from "aws4fetch";
import { findCondaTool } from "./conda_tools.ts";
import { reservePort } from "./listening.ts";
import { until } from "./tools.ts";

const KEYS = { accessKeyId: "aircheck", secretAccessKey: "a-secret-for-this-test" };

/** SeaweedFS on loopback, with the bucket `logs`. Unlike s3rver, it checks signatures. */
export async function startSeaweed(directory: string) {
  await Deno.mkdir(directory, { recursive: true });
  const credentials = [{ accessKey: KEYS.accessKeyId, secretKey: KEYS.secretAccessKey }];
  const identities = [{ name: "aircheck", credentials, actions: ["Admin", "Read", "Write", "List"] }];
  await Deno.writeTextFile(join(directory, "s3.json"), JSON.stringify({ identities }));
  const names = ["s3", "master", "volume", "filer"].flatMap((part) => [`${part}.port`, `${part}.port.grpc`]);
  using reserved = new DisposableStack();
  const ports = names.map(() => reserved.use(reservePort()).port);
  const child = new Deno.Command(findCondaTool("weed")!, {
    args: [
      ..."server -s3 -dir=. -s3.config=s3.json -ip=127.0.0.1 -ip.bind=127.0.0.1 -master.telemetry=false"
        .split(" "),
      ..."-s3.port.iceberg=0 -master.raftHashicorp -master.volumeSizeLimitMB=16 -volume.max=40".split(" "),
      "-volume.minFreeSpace=1MiB",
      ...names.map((name, index) => `-${name}=${ports[index]}`),
    ],
    cwd: directory,
    stdout: "null",
    stderr: "null",
  }).spawn();
  let hasEnded = false;
  const ended = child.status.then(() => hasEnded = true);
  const endpoint = `http://127.0.0.1:${ports[0]}`;
  const stop = async () => {
    if (!hasEnded) child.kill("SIGKILL");
    await ended;
  };
  const client = new AwsClient({ ...KEYS, service: "s3", region: "us-east-1", retries: 0 });
  const put = (path: string) =>
    client.fetch(endpoint + path, { method: "PUT" }).then(
      async (reply) => (await reply.bytes(), reply.ok || reply.status === 409),
      () => false,
    );
  try {
    await until("SeaweedFS to take an object", async () => {
      if (hasEnded) throw new Error("SeaweedFS has exited");
      return await put("/logs") && await put("/logs/ready");
    }, 180_000);
  } catch (error) {
    await stop();
    throw error;
  }
  return {
    stop,
    /** The `[s3]` table that reaches it. It goes last in a settings file. */
    toml: (secret = KEYS.secretAccessKey) =>
      `\n[s3]\nendpoint = "${endpoint}"\nretries = 1\naccess_key_id = "${KEYS.accessKeyId}"\nsecret_access_key = "${secret}"\n`,
    [Symbol.asyncDispose]: stop,
  };
}
