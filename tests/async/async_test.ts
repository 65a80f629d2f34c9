import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { join } from "node:path";
import { overdueWork, repeat } from "../../src/async/loop.ts";
import { request } from "../../src/async/request.ts";
import { Thread } from "../../src/async/worker.ts";
import { StationClock } from "../../src/time/clock.ts";
import { ROOT } from "../support/aircheck.ts";
import { until } from "../support/tools.ts";

Deno.test("a round that hangs is aborted and reported, and no second one starts beside it", async () => {
  const hang = Promise.withResolvers<void>();
  const signals: AbortSignal[] = [];
  const options = { what: "hang", clock: new StationClock(), everyMs: 1, deadlineMs: 20 };
  await using _loop = repeat(options, (signal) => (signals.push(signal), hang.promise));
  await until("the deadline", () => overdueWork().includes(options));
  assert.deepEqual(signals.map(({ aborted }) => aborted), [true]);
  hang.resolve();
  await until("the next round", () => signals.length > 1 && !overdueWork().includes(options));
});

for (const [method, reason] of [["spin", /stopped answering/], ["die", /A made-up crash/]] as const) {
  Deno.test(`a worker that is made to ${method} fails its callers and is ended`, async () => {
    const options = { name: "worker", silenceMs: 60_000 };
    using thread = new Thread(new URL("./hanging_worker.ts", import.meta.url), options);
    assert.equal(await thread.call("double", 21), 42);
    if (method === "spin") options.silenceMs = 500;
    await assert.rejects(thread.call(method), reason);
    assert.ok(thread.hasEnded);
  });
}

Deno.test("a body that goes silent ends at its limit, or when the caller aborts", async () => {
  const body = () => new ReadableStream({ start: (stream) => stream.enqueue(new Uint8Array(1)) });
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(body()),
  );
  const url = `http://127.0.0.1:${server.addr.port}/`;
  const silent = await request(url, {}, { silenceMs: 200, answerMs: 60_000 });
  await assert.rejects(Array.fromAsync(silent.body), /no answer for/);
  const stop = new AbortController();
  const reading = Array.fromAsync((await request(url, { signal: stop.signal }, { silenceMs: 600_000 })).body);
  stop.abort(new Error("Enough"));
  await assert.rejects(reading, /Enough/);
});

Deno.test("only src/async calls fetch or starts a worker, so nothing else can lack a deadline", () => {
  const users = globSync("{src,routes}/**/*.ts", { cwd: ROOT })
    .filter((path) => /(?<![#.\w])fetch\(|new Worker\(/.test(Deno.readTextFileSync(join(ROOT, path))));
  // The third starts the thread that waits for Windows to close the console. It takes no calls.
  const allowed = ["src/async/request.ts", "src/async/worker.ts", "src/commands/interrupt.ts"];
  assert.deepEqual(users.sort(), allowed.map((path) => join(path)));
});
