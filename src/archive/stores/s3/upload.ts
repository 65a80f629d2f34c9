import { concatBytes, utf8 } from "../../../audio/bytes.ts";
import { AircheckError, messageOf } from "../../../base/errors.ts";
import type { FileContent } from "../../../files/write_whole.ts";
import { log } from "../../../base/log.ts";
import { elementOf, type S3Client, type S3Request } from "./client.ts";

/** Each part is held in memory so that it can be signed and sent again. S3's 10,000 parts then make 83 GB. */
const PART_BYTES = 8 << 20;

const CONTENT_TYPES: Record<string, string> = { mp3: "audio/mpeg", mp2: "audio/mpeg", wav: "audio/wav" };

async function* partsOf(content: FileContent, size: number): AsyncGenerator<Uint8Array> {
  const chunks = typeof content === "string"
    ? [utf8(content)]
    : content instanceof Uint8Array
    ? [content]
    : content;
  let held: Uint8Array[] = [];
  let [heldBytes, total] = [0, 0];
  for await (const chunk of chunks) {
    held.push(chunk);
    total += chunk.length;
    // Some services want all parts but the last to be of one size.
    for (heldBytes += chunk.length; heldBytes > PART_BYTES; heldBytes -= PART_BYTES) {
      const joined = held.length === 1 ? held[0] : concatBytes(held);
      yield joined.subarray(0, PART_BYTES);
      held = [joined.subarray(PART_BYTES)];
    }
  }
  if (total !== size) {
    throw new AircheckError("failed", `A file of ${size} bytes turned out to have ${total}`);
  }
  yield concatBytes(held);
}

/** Sends the request that makes an object appear, unless its name has been taken meanwhile. */
async function publish(client: S3Client, request: S3Request): Promise<void> {
  const headers = { ...request.headers, "If-None-Match": "*" };
  const { status } = await client.send({ ...request, headers, expected: [412, 501] });
  if (status === 412) {
    throw new AircheckError("conflict", `${client.bucket.location}/${request.path} already exists`);
  }
  // The service has no conditional writes, so the check before the upload is the only protection.
  if (status === 501) await client.send(request);
}

/** Uploads a new object, which appears whole or not at all. */
export async function upload(
  client: S3Client,
  path: string,
  content: FileContent,
  size: number,
): Promise<void> {
  const extension = path.slice(path.lastIndexOf(".") + 1).toLowerCase();
  const headers = { "Content-Type": CONTENT_TYPES[extension] ?? "application/octet-stream" };
  if (size <= PART_BYTES) {
    const [body] = await Array.fromAsync(partsOf(content, size));
    return await publish(client, { method: "PUT", path, headers, body });
  }
  const opened = await client.send({ method: "POST", path, query: { uploads: "" }, headers });
  const uploadId = elementOf<{ UploadId?: string }>(opened, "InitiateMultipartUploadResult")?.UploadId;
  if (!uploadId) {
    throw new AircheckError("failed", `${client.bucket.location} does not open an upload as S3 does`);
  }
  try {
    const parts: string[] = [];
    for await (const body of partsOf(content, size)) {
      const partNumber = String(parts.length + 1);
      const reply = await client.send({ method: "PUT", path, query: { partNumber, uploadId }, body });
      parts.push(
        `<Part><PartNumber>${partNumber}</PartNumber><ETag>${reply.headers.get("ETag")}</ETag></Part>`,
      );
    }
    await publish(client, {
      method: "POST",
      path,
      query: { uploadId },
      headers: { "Content-Type": "application/xml" },
      body: utf8(`<CompleteMultipartUpload>${parts.join("")}</CompleteMultipartUpload>`),
    });
  } catch (error) {
    await client.send({ method: "DELETE", path, query: { uploadId }, expected: [404] })
      .catch((cause) =>
        log.warn(`The parts of an unfinished upload stay in the bucket: ${messageOf(cause)}`)
      );
    throw error;
  }
}
