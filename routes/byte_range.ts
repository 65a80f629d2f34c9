// Conditional and range requests, RFC 9110 §13 and §14, for anything whose length is known.
import { concatBytes } from "../src/audio/bytes.ts";
import { freeChunk } from "../src/files/spent_chunks.ts";
import { clientStream } from "./client_limits.ts";
import type { RequestContext } from "./context.ts";
import { problem } from "./problem.ts";

/** Something that can be sent whole or in part. */
export interface Resource {
  readonly byteLength: number;
  readonly etag?: string;
  /** Its own headers, such as Content-Type. */
  readonly headers: Readonly<Record<string, string>>;
  /** Set for a resource that is another one at each request, so that parts of it would not fit together. */
  readonly isWholeOnly?: boolean;
  /** Called once it is known that bytes are wanted. It may throw to refuse them. */
  admit?(): void | Promise<void>;
  read(start: number, end: number, signal: AbortSignal): AsyncIterable<Uint8Array>;
}

/** Up to this, a settled range is read first and sent in one piece, which costs far less than a stream. */
const MAX_BUFFERED_BYTES = 128 * 1024;

/** Undefined where the header is to be ignored: another unit, or several ranges (§14.2 allows both). */
function parseRange(
  header: string,
  length: number,
): { start: number; end: number } | "unsatisfiable" | undefined {
  if (!/^bytes=/i.test(header) || header.includes(",")) return undefined;
  const [, first, last] = /^bytes=\s*(\d*)-(\d*)\s*$/i.exec(header) ?? [];
  if (!first && !last) return "unsatisfiable";
  const start = first ? Number(first) : Math.max(0, length - Number(last));
  const end = first && last ? Math.min(length, Number(last) + 1) : length;
  return start < end ? { start, end } : "unsatisfiable";
}

function listsTag(header: string, etag: string | undefined): boolean {
  return header.trim() === "*" || header.split(",").some((tag) => tag.trim() === etag);
}

const NEVER_ABORTED = new AbortController().signal;

/** Answers GET or HEAD for a resource. */
export async function sendResource(c: RequestContext, resource: Resource): Promise<Response> {
  const { byteLength, etag } = resource;
  const headers: Record<string, string> = {
    "Cache-Control": etag ? "private, no-cache" : "no-store",
    "Accept-Ranges": resource.isWholeOnly ? "none" : "bytes",
    ...resource.headers,
  };
  if (etag) headers["ETag"] = etag;
  const ifMatch = c.req.header("If-Match");
  if (ifMatch && !listsTag(ifMatch, etag)) {
    return problem(c, 412, "The audio has changed since that ETag was given");
  }
  const ifNoneMatch = c.req.header("If-None-Match");
  if (etag && ifNoneMatch && listsTag(ifNoneMatch.replaceAll("W/", ""), etag)) {
    return c.body(null, 304, headers);
  }

  // §14.2: Range is ignored with any method but GET.
  const rangeHeader = c.req.method === "GET" ? c.req.header("Range") : undefined;
  const ifRange = c.req.header("If-Range");
  const isRanged = rangeHeader && !resource.isWholeOnly && (ifRange === undefined || ifRange === etag);
  const range = isRanged ? parseRange(rangeHeader, byteLength) : undefined;
  if (range === "unsatisfiable") {
    c.header("Content-Range", `bytes */${byteLength}`);
    return problem(c, 416, `The range "${rangeHeader}" is not within the ${byteLength} bytes that there are`);
  }
  const { start, end } = range ?? { start: 0, end: byteLength };
  const status = range ? 206 : 200;
  if (range) headers["Content-Range"] = `bytes ${start}-${end - 1}/${byteLength}`;
  headers["Content-Length"] = String(end - start);
  if (c.req.method === "HEAD") return c.body(null, status, headers);

  await resource.admit?.();
  if (!etag || end - start > MAX_BUFFERED_BYTES) {
    return c.body(clientStream(c, (signal) => resource.read(start, end, signal)), status, headers);
  }
  const chunks: Uint8Array[] = [];
  for await (const chunk of resource.read(start, end, NEVER_ABORTED)) chunks.push(chunk);
  // A Response takes a copy of its bytes. Hono's `c.body` would copy every header as well.
  const body = chunks.length === 1 ? chunks[0] as Uint8Array<ArrayBuffer> : concatBytes(chunks);
  const response = new Response(body, { status, headers });
  chunks.forEach(freeChunk);
  return response;
}

/** A Content-Disposition value (RFC 6266) that saves under `fileName`, whatever characters it has. */
export function attachment(fileName: string): string {
  const plain = fileName.replace(/[^\w .+[\]()-]/g, "_");
  const encoded = encodeURIComponent(fileName.toWellFormed())
    .replace(/['()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
  return `attachment; filename="${plain}"${plain === fileName ? "" : `; filename*=UTF-8''${encoded}`}`;
}
