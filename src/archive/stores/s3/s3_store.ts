import { AircheckError } from "../../../base/errors.ts";
import type { FileContent } from "../../../files/write_whole.ts";
import { RangeReader } from "../remote/range_reader.ts";
import type { S3Settings } from "../remote/settings.ts";
import type { StoreEntry, StoreReader, StoreStat } from "../store.ts";
import type { ReplacingStore } from "../store_files.ts";
import { type Bucket, findBucket } from "./bucket.ts";
import type { S3Client } from "./client.ts";

/** A prefix in an S3-compatible bucket. The code that signs and reads XML is loaded with its first request. */
export class S3Store implements ReplacingStore {
  readonly location: string;
  readonly #bucket: Bucket;
  readonly #settings: S3Settings;
  #client: Promise<S3Client> | undefined;

  constructor(location: string, settings: S3Settings) {
    this.#bucket = findBucket(location, settings, (name) => Deno.env.get(name));
    this.location = this.#bucket.location;
    this.#settings = settings;
  }

  async list(path: string): Promise<StoreEntry[]> {
    return (await import("./list_objects.ts")).listObjects(await this.#connect(path), path);
  }

  async stat(path: string): Promise<StoreStat | undefined> {
    if (path === "") return undefined;
    const client = await this.#connect(path);
    const { status, headers } = await client.send({ method: "HEAD", path, expected: [404] });
    if (status === 404) return undefined;
    const { objectStat } = await import("./list_objects.ts");
    return objectStat(headers.get("Content-Length"), headers.get("Last-Modified"), headers.get("ETag"));
  }

  async open(path: string): Promise<StoreReader> {
    const client = await this.#connect(path);
    return new RangeReader((headers) => client.send({ method: "GET", path, headers, expected: [416] }));
  }

  async add(path: string, content: FileContent, size: number): Promise<void> {
    if (await this.stat(path)) throw new AircheckError("conflict", `${this.location}/${path} already exists`);
    await (await import("./upload.ts")).upload(await this.#connect(path), path, content, size);
  }

  async replace(path: string, body: Uint8Array): Promise<void> {
    await (await this.#connect(path)).send({ method: "PUT", path, body });
  }

  async remove(path: string): Promise<void> {
    await (await this.#connect(path)).send({ method: "DELETE", path });
  }

  async expiry(): Promise<(path: string) => number> {
    return (await import("./lifecycle.ts")).readExpiry(await this.#connect(""));
  }

  #connect(path: string): Promise<S3Client> {
    if (path.split("/").includes("..")) throw new AircheckError("invalid", `${path} leads out of its folder`);
    return this.#client ??= import("./client.ts").then(({ S3Client }) =>
      new S3Client(this.#bucket, this.#settings)
    );
  }
}
