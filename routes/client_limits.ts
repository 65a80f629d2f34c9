// One client cannot hurt the rest: it has a share of streams and of decoding, and a stream that stalls is dropped.
import { HTTPException } from "hono/http-exception";
import { clientOf, openStreamsOf } from "../src/access/open_streams.ts";
import { messageOf } from "../src/base/errors.ts";
import { log } from "../src/base/log.ts";
import { freeChunk } from "../src/files/spent_chunks.ts";
import { type JobOwner, onBehalfOf } from "../src/render/jobs.ts";
import type { Station } from "../src/station/station.ts";
import type { App, RequestContext } from "./context.ts";

/** Gives an answer's bytes, and stops when `signal` aborts. */
export type ReadChunks = (signal: AbortSignal) => AsyncIterable<Uint8Array>;

const USUAL_JOB_SHARE = 0.75;

function refuse(c: RequestContext, what: string, setting: string, most: number): never {
  c.header("Retry-After", "5");
  const { kind } = clientOf(c.get("visitor"));
  const message = `This ${kind} has all the ${what} that one may have (limits.${setting} = ${most}): ` +
    "close one, or try again shortly";
  throw new HTTPException(429, { message });
}

function jobOwnerOf(c: RequestContext): JobOwner {
  const { limits, render_jobs } = c.get("station").settings;
  const maxJobs = limits.render_jobs ?? Math.ceil(render_jobs * USUAL_JOB_SHARE);
  const { key } = clientOf(c.get("visitor"));
  return { key, maxJobs, refuse: () => refuse(c, "decoding jobs", "render_jobs", maxJobs) };
}

/** Enters the request in the register of open streams, or refuses it. */
function takeStream(c: RequestContext, drop: () => void): Disposable {
  const station = c.get("station");
  const streams = openStreamsOf(station);
  const client = clientOf(c.get("visitor"));
  const setting = client.kind === "address" ? "address_streams" : "streams";
  const most = station.settings.limits[setting];
  if (streams.countOf(client) >= most) refuse(c, "open streams", setting, most);
  return streams.add(c.get("visitor"), drop);
}

/**
 * A body that reads only as fast as the listener takes it, and stops reading when they leave or stall. Throws a 429
 * if the client has its share already.
 */
export function clientStream(c: RequestContext, read: ReadChunks): ReadableStream<Uint8Array> {
  const left = new AbortController();
  const chunks = read(left.signal)[Symbol.asyncIterator]();
  const owner = jobOwnerOf(c);
  const stallMs = c.get("station").settings.limits.stall_after;
  let output: ReadableStreamDefaultController<Uint8Array>;
  let stall: ReturnType<typeof setTimeout> | undefined;
  let sent: Uint8Array | undefined;

  const stop = async (): Promise<void> => {
    clearTimeout(stall);
    left.abort();
    await chunks.return?.().catch((error) => log.error(`Cannot end an answer: ${messageOf(error)}`));
  };
  // A body that ends short of its Content-Length breaks the connection, and a player then asks for the rest.
  const drop = (): void => {
    if (left.signal.aborted) return;
    output.close();
    stop();
  };
  const awaitReader = (): void => Deno.unrefTimer(stall = setTimeout(drop, stallMs));
  const place = takeStream(c, drop);
  const leave = (): Promise<void> => {
    place[Symbol.dispose]();
    return stop();
  };
  // Deno cannot close a socket whose reader takes nothing, so a dropped stream keeps its place until the reader does.
  c.env?.completed?.then(leave, leave);

  return new ReadableStream({
    start(controller): void {
      output = controller;
      awaitReader();
    },
    async pull(): Promise<void> {
      clearTimeout(stall);
      try {
        if (sent) freeChunk(sent);
        const { done, value } = await onBehalfOf(owner, () => chunks.next());
        if (left.signal.aborted) return;
        if (done) {
          output.close();
          return await leave();
        }
        output.enqueue(sent = value);
        awaitReader();
      } catch (error) {
        if (left.signal.aborted) return;
        // The status has been sent, so breaking the connection is the only way left to say that it failed.
        log.error(`An answer broke off: ${messageOf(error)}`);
        output.error(error);
        await leave();
      }
    },
    cancel: leave,
  }, { highWaterMark: 0 });
}

/** Counts the decoding that a request starts against its client. It comes after the guard, which tells who that is. */
export function addClientLimits(app: App, station: Station): void {
  app.use((c, next) => {
    c.set("station", station);
    // A change may start background work, which must not run in its asker's name for ever.
    return c.req.method === "GET" ? onBehalfOf(jobOwnerOf(c), next) : next();
  });
}
