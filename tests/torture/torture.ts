// One run, from its plan to its verdict.
import { setTimeout as sleep } from "node:timers/promises";
import { mergeSpans, type Span } from "../../src/time/span.ts";
import { CAN_HANG, CAN_MOUNT, makeDisk } from "./disk.ts";
import type { Fault } from "./fault.ts";
import { Feed, KINDS } from "./feed.ts";
import { inSeconds, judge } from "./judge.ts";
import { listen, listenBehind, seek } from "./listen.ts";
import { dice, type Plan, type Planned } from "./plan.ts";
import { transcribe, type Verdict } from "./report.ts";
import { Stage } from "./stage.ts";
import { startStudio } from "./studio.ts";
import { makeTape } from "./tape.ts";
import type { Heard } from "./time_code.ts";

const PUMP_MS = 50;
/** If the studio's own timer is this late, the machine is starved, and the recorder with it. */
const STARVED_MS = 400;
/** With more work than this for each core, the recorder may rightly be unsure when audio arrived. */
const OVERLOAD = 8;
/** The sources go on for this long while the evidence is gathered. */
const ENCORE_MS = 120_000;

/** The first channel has one folder, and the others a spare on another disk. */
async function furnish(stage: Stage, plan: Plan, held: AsyncDisposableStack) {
  if (CAN_MOUNT) {
    const kilobytes = 2000 + plan.channels.length * Math.ceil((plan.span.toMs + ENCORE_MS) / 1000) * 20;
    const mayHang = CAN_HANG && plan.faults.some(({ name }) => name === "hung-disk");
    stage.disk = held.use(await makeDisk(stage.at("disk"), kilobytes, mayHang));
    stage.stateDisk = held.use(await makeDisk(stage.at("state"), 16_000));
  }
  stage.studio = held.use(await startStudio(stage.feeds, () => stage.nowMs()));
  for (const [index, { id }] of stage.feeds.entries()) {
    const folders = index === 0 ? [`disk/${id}`] : [`disk/${id}`, `spare/${id}`];
    const source = stage.studio.sourceOf(id);
    const format = id === "copy" ? { format: "copy" } : { mode: "mono", sample_rate: 32_000, bitrate: 48 };
    stage.settings.channels[id] = { folders, source, ...format };
  }
  const webhook = held.use(Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const { type, kind, subject } = await request.json();
    if (type === "raised") stage.sightings.push({ kind, subject, atMs: stage.nowMs() });
    return new Response();
  }));
  stage.settings.alarms = { disk_low: "100KB", webhook: { url: `http://127.0.0.1:${webhook.addr.port}/` } };
}

/** Keeps the sources sending, and notes when the machine is starved. */
function pump(stage: Stage, starved: Span[]) {
  let lastMs = stage.nowMs();
  const timer = setInterval(() => {
    const nowMs = stage.nowMs();
    if (nowMs - lastMs > STARVED_MS) starved.push({ fromMs: lastMs, toMs: nowMs });
    // The recorder's threads and children can then be held up for longer than this timer is.
    if (Math.floor(nowMs / 5000) > Math.floor(lastMs / 5000) && stage.slowness() > OVERLOAD) {
      stage.excuse({ fromMs: nowMs - 20_000, toMs: nowMs }, ["doubt"]);
    }
    for (const feed of stage.feeds) feed.pump(nowMs, nowMs - lastMs);
    lastMs = nowMs;
  }, PUMP_MS);
  return { [Symbol.dispose]: () => clearInterval(timer) };
}

/** Looks at the standing alarms each second, as a person at the console would. */
function watchAlarms(stage: Stage) {
  let isOver = false;
  const watching = (async () => {
    for (; !isOver; await sleep(1000)) {
      // The server is often down or frozen on purpose.
      const body = await fetch(`${stage.server}/api/alarms`, { signal: AbortSignal.timeout(3000) })
        .then((response) => response.json()).catch(() => undefined);
      for (const { kind, subject } of body?.alarms ?? []) {
        stage.sightings.push({ kind, subject, atMs: stage.nowMs() });
      }
    }
  })();
  return { [Symbol.asyncDispose]: () => (isOver = true, watching) };
}

/** Makes a fault's tape, and returns the function that throws it. */
async function prepare(stage: Stage, planned: Planned, fault: Fault) {
  const feed = stage.feeds.find(({ id }) => id === planned.channel)!;
  const { fromMs, toMs } = planned;
  const tape = fault.tape &&
    await makeTape(...fault.tape(feed), { fromMs, toMs: fromMs + 4 * (toMs - fromMs) });
  return async () => {
    // It begins late if an earlier fault of its group ran over.
    const span = { fromMs: stage.nowMs(), toMs: stage.nowMs() + toMs - fromMs };
    stage.program.note(`>>> ${planned.name} ${planned.channel ?? ""}`);
    await fault.strike({ stage, span, feed, tape: tape!, pick: dice(planned.seed).pick });
    stage.program.note(`<<< ${planned.name} ${planned.channel ?? ""}`);
    return { ...planned, fromMs: span.fromMs, toMs: stage.nowMs() };
  };
}

async function judgeChannel(stage: Stage, feed: Feed, seed: number, sought: Heard | undefined) {
  const { span } = stage;
  const { id, voice } = feed;
  const { toleranceMs, timeoutMs } = KINDS[id];
  const { between } = dice(seed + voice);
  const cutsMs = [];
  for (let ms = span.fromMs; (ms += between(20_000, 90_000)) < span.toMs - 5000;) cutsMs.push(ms);
  const evidence = await listen(stage.addressOf(id), span, cutsMs);
  await Deno.writeTextFile(stage.at(`${id}.txt`), transcribe(evidence));
  const excuses = stage.excuses.filter(({ channel = id }) => channel === id);
  const hidden = [];
  for (const { fromMs, toMs } of mergeSpans(excuses.filter(({ excuse }) => excuse === "overlap"))) {
    hidden.push(...await listenBehind(stage.addressOf(id), { fromMs, toMs }));
  }
  const verdict = judge({
    span,
    voice,
    toleranceMs,
    alarmAfterMs: timeoutMs + stage.recoveryMs() + 3000,
    deliveries: feed.ledger(),
    excuses,
  }, {
    ...evidence,
    hidden,
    alarmedMs: stage.sightings.filter(({ subject }) => subject.split(/[/\\]/).includes(id)).map(({ atMs }) =>
      atMs
    ),
  });
  for (const finding of [...evidence.findings, ...verdict.findings]) {
    stage.findings.push({ ...finding, channel: id });
  }

  if (evidence.damage.length > 0) {
    const isTold = () =>
      stage.sightings.some(({ kind, subject }) => /damaged|checksum/.test(kind) && subject === id);
    if (!await stage.comesTrue(0, isTold)) {
      stage.fail("no alarm", "damage was found, and nobody was told", id);
    }
  }

  const played = sought && evidence.heard.findLast((chord) => chord.airedMs === sought.airedMs);
  if (played && Math.abs(played.atMs - sought.atMs) > 1000) {
    stage.fail("bad seek", `a seek to ${inSeconds(sought.atMs)} lands at ${inSeconds(played.atMs)}`, id);
  }
  return { id, ...verdict };
}

/** Where a run takes place. */
export interface Venue {
  readonly checkout: string;
  /** An empty folder. */
  readonly folder: string;
  readonly seed: number;
}

/** Runs a plan in real time, and judges what the program then serves. */
export async function torture(plan: Plan, faults: Record<string, Fault>, { checkout, folder, seed }: Venue) {
  await using held = new AsyncDisposableStack();
  const interrupt = () => held.disposeAsync().finally(() => Deno.exit(130));
  for (const signal of Deno.build.os === "windows" ? ["SIGINT"] as const : ["SIGINT", "SIGTERM"] as const) {
    Deno.addSignalListener(signal, interrupt);
  }
  const taped = { fromMs: 0, toMs: plan.span.toMs + ENCORE_MS };
  const feeds = await Promise.all(
    plan.channels.map(async (id, voice) =>
      new Feed(id, voice, await makeTape(KINDS[id].codec, voice, taped))
    ),
  );
  const hasFakeClock = plan.faults.some(({ name }) => faults[name].needs?.includes("faketime"));
  const stage = new Stage(folder, checkout, feeds, plan.span, hasFakeClock);
  held.use(stage.reserved);
  await furnish(stage, plan, held);
  const throws = [];
  for (const planned of plan.faults) throws.push(await prepare(stage, planned, faults[planned.name]));

  held.use(stage.program);
  await stage.open();
  const starved: Span[] = [];
  held.use(pump(stage, starved));
  held.use(watchAlarms(stage));
  const lastOfGroup = new Map<string, Promise<unknown>>();
  const thrown = await Promise.all(throws.map((throwIt, index) => {
    const { name, channel, fromMs } = plan.faults[index];
    const groups = (faults[name].group?.split(" ") ?? []).map((group) => `${group} ${channel}`);
    const done = Promise.all([stage.until(fromMs), ...groups.map((group) => lastOfGroup.get(group))]).then(
      throwIt,
    );
    for (const group of groups) lastOfGroup.set(group, done);
    return done;
  }));

  // The last audio needs a moment to reach the disk, and a segment longer.
  const { span } = plan;
  await stage.until(Math.max(span.toMs, stage.nowMs()) + stage.recoveryMs());
  if (!stage.program.isRunning) await stage.restart("SIGTERM");
  await stage.expectServer();
  const starvation = mergeSpans(starved);
  for (const { fromMs, toMs } of starvation) {
    stage.excuse({ fromMs, toMs: toMs + 2000 }, ["absence", "doubt", "no-alarm"]);
  }
  const health = async () => await (await fetch(`${stage.server}/healthz`)).json();
  if (!await stage.comesTrue(5000, async () => (await health()).status !== "failing")) {
    stage.fail("stuck alarm", `all is well again, but /healthz says ${JSON.stringify(await health())}`);
  }
  // The stream is 24 hours long only while the sources last, so this comes first.
  const sought = await Promise.all(
    feeds.map(({ id }) => seek(stage.addressOf(id), span.fromMs, span.toMs - 5000)),
  );
  const channels = await Promise.all(
    feeds.map((feed, index) => judgeChannel(stage, feed, seed, sought[index]?.[0])),
  );
  await stage.stop("SIGTERM");
  const findings = stage.findings.toSorted((a, b) => a.fromMs - b.fromMs);
  return { span, thrown, channels, findings, starvation, sightings: stage.sightings } satisfies Verdict;
}
