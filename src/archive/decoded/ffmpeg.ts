// Runs ffmpeg or ffprobe on some bytes of a stored file.
import pLimit from "p-limit";
import { Deadline } from "../../async/deadline.ts";
import type { ReadBytes } from "../../audio/bytes.ts";
import type { CodedPart } from "../../audio/layout.ts";
import { AircheckError, messageOf } from "../../base/errors.ts";
import { MINUTE_MS } from "../../time/span.ts";

type Program = "ffmpeg" | "ffprobe";

/** The bytes that the program sees as its whole input. */
export type Input = Pick<CodedPart, "container" | "fromByte" | "toByte">;

const CHUNK_BYTES = 256 * 1024;
const limit = pLimit(Math.max(2, navigator.hardwareConcurrency));

async function run(program: Program, args: string[]): Promise<Deno.CommandOutput> {
  using deadline = new Deadline(MINUTE_MS);
  try {
    const options = { args, signal: deadline.signal, env: { no_proxy: "*" }, stdin: "null" } as const;
    const output = await new Deno.Command(program, options).output();
    deadline.signal.throwIfAborted();
    return output;
  } catch (cause) {
    const reason = cause instanceof Deno.errors.NotFound
      ? "is not installed or not on the PATH"
      : `failed: ${messageOf(cause)}`;
    throw new AircheckError("failed", `AAC, M4A, Ogg, Opus and FLAC need ${program}, which ${reason}`, {
      cause,
    });
  }
}

let isInstalled = false;

/** Throws, with words for the user, unless both programs run. */
export async function assertFfmpeg(): Promise<void> {
  if (isInstalled) return;
  await run("ffmpeg", ["-version"]);
  await run("ffprobe", ["-version"]);
  isInstalled = true;
}

function answerRange(request: Request, read: ReadBytes, { fromByte, toByte }: Input): Response {
  const size = toByte - fromByte;
  const start = Number(/\d+/.exec(request.headers.get("Range") ?? "") ?? 0);
  if (start >= size) return new Response(null, { status: 416 });
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (let at = fromByte + start; at < toByte; at += CHUNK_BYTES) {
      yield (await read(at, Math.min(CHUNK_BYTES, toByte - at))).slice();
    }
  }
  return new Response(ReadableStream.from(chunks()), {
    status: 206,
    headers: { "Content-Range": `bytes ${start}-${size - 1}/${size}`, "Content-Length": `${size - start}` },
  });
}

/**
 * What the program writes to stdout. The file may lie on a peer or in a bucket, and a pipe cannot seek, so the program
 * reads it from a loopback port that is open for this one call. A failed read is thrown as it is. If the program
 * itself refuses the bytes, the error is `invalid`.
 */
export function runOn(
  program: Program,
  read: ReadBytes,
  input: Input,
  args: { readonly before?: string[]; readonly after: string[] },
): Promise<Uint8Array> {
  return limit(async () => {
    const path = `/${crypto.randomUUID()}`;
    let readError: unknown;
    const noteErrors: ReadBytes = (offset, length) =>
      read(offset, length).catch((error) => {
        readError = error;
        return new Uint8Array(0);
      });
    const closing = new AbortController();
    const server = Deno.serve(
      { hostname: "127.0.0.1", port: 0, signal: closing.signal, onListen() {} },
      (request) =>
        request.url.endsWith(path)
          ? answerRange(request, noteErrors, input)
          : new Response(null, { status: 404 }),
    );
    try {
      // Naming the format stops a playlist with an audio extension from making ffmpeg open other files or URLs.
      const { success, stdout, stderr } = await run(program, [
        ...["-v", "error", "-protocol_whitelist", "http,tcp", "-f", input.container, ...args.before ?? []],
        ...["-i", `http://127.0.0.1:${server.addr.port}${path}`, ...args.after],
      ]);
      if (readError) throw readError;
      if (success) return stdout;
      const [said] = new TextDecoder().decode(stderr).replace(/^(\[.*?\] |http:\S+ )+/, "").split(/\r?\n/);
      throw new AircheckError("invalid", `ffmpeg cannot decode it: ${said}`);
    } finally {
      closing.abort();
    }
  });
}
