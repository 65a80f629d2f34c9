// What goes wrong with audio that is already stored. Most of these add channels of their own to the running station.
import { createHash } from "node:crypto";
import { get } from "node:http";
import { DAY_MS, HOUR_MS, type Span, subtractSpans, totalMs } from "../../src/time/span.ts";
import { makeDisk } from "./disk.ts";
import type { Fault, Strike } from "./fault.ts";
import { type Finding, inSeconds, judge } from "./judge.ts";
import { type Address, clipUrl, coverage, listen } from "./listen.ts";
import type { Sighting, Stage } from "./stage.ts";
import { encode } from "./tape.ts";
import { speak } from "./time_code.ts";

const VOICE = 14;
/** 500 frames, of 108,000 bytes. */
const FILE_MS = 18_000;
const ROT_BYTES = 32 * 1024;
const THREE_FILES = { fromMs: 0, toMs: 3 * FILE_MS };
const TONE = { source: { tone: true }, mode: "mono", sample_rate: 32_000, bitrate: 32 };

const nameAt = (ms: number) => `${new Date(ms).toISOString().replace(/\D/g, "").slice(0, 14)}.mp3`;

/** A channel's own address, with its air time counted from a whole second some time ago. */
function addressAgo(stage: Stage, id: string, agoMs: number): Address {
  return { server: stage.server, id, originMs: Math.floor((Date.now() - agoMs) / 1000) * 1000 };
}

/** Three recordings that follow each other from the address's origin. */
async function threeFiles({ originMs }: Address) {
  const bytes = await encode("mp3", speak(VOICE, 0, THREE_FILES.toMs));
  return [0, 1, 2].map((index) => ({
    name: nameAt(originMs + index * FILE_MS),
    bytes: bytes.slice(index * 108_000, (index + 1) * 108_000),
  }));
}

/** Writes files into a folder, with their checksums. */
async function store(folder: string, files: { name: string; bytes: Uint8Array }[]) {
  await Deno.mkdir(`${folder}/.aircheck/checksums`, { recursive: true });
  let list = "# aircheck checksums 1\n";
  for (const { name, bytes } of files) {
    await Deno.writeFile(`${folder}/${name}`, bytes);
    list += `${createHash("sha256").update(bytes).digest("hex")}  ${name}\n`;
  }
  await Deno.writeTextFile(
    `${folder}/.aircheck/checksums/${new Date().toISOString().slice(0, 10)}.sha256`,
    list,
  );
}

async function zeroPart(path: string, byteOffset: number) {
  using file = await Deno.open(path, { write: true });
  await file.seek(byteOffset, Deno.SeekMode.Start);
  await file.write(new Uint8Array(ROT_BYTES));
}

/** Adds channels to the running station, until the result is disposed of. */
async function addChannels(stage: Stage, channels: Record<string, object>, more: object = {}) {
  Object.assign(stage.settings.channels, channels);
  Object.assign(stage.settings, more);
  const ids = Object.keys(channels);
  await stage.reload((listed) => ids.every((id) => listed.includes(id)));
  return {
    async [Symbol.asyncDispose]() {
      for (const id of ids) delete stage.settings.channels[id];
      await stage.reload((listed) => !listed.includes(ids[0]));
    },
  };
}

/** The three files must come to play whole and on time. */
async function expectWhole(stage: Stage, address: Address) {
  let findings: Finding[] = [];
  await stage.comesTrue(15_000 + 5000 * stage.slowness(), async () => {
    const evidence = await listen(address, THREE_FILES);
    const truth = { span: THREE_FILES, voice: VOICE, toleranceMs: 200, alarmAfterMs: Infinity };
    const verdict = judge({ ...truth, deliveries: [], excuses: [] }, { ...evidence, alarmedMs: [] });
    findings = [...evidence.findings, ...verdict.findings];
    return findings.length === 0;
  });
  for (const { kind, detail, fromMs, toMs } of findings) {
    stage.fail(kind, `${inSeconds(toMs - fromMs)} of its stored audio: ${detail}`, address.id);
  }
}

/** A fault that changes the settings, and so waits its turn with reloads and restarts. */
function scene(
  seconds: number,
  strike: (strike: Strike, id: string) => Promise<void>,
  needs: Fault["needs"] = [],
): Fault {
  return {
    needs: ["POSIX signals", ...needs],
    group: "process clock disk",
    seconds: [seconds, seconds],
    strike: (thrown) => strike(thrown, `old${Math.round(thrown.span.fromMs / 1000)}`),
  };
}

/** The first donor's middle file is spoilt, and the second donor's is whole. */
function badDonor(spoil: (folder: string, files: Awaited<ReturnType<typeof threeFiles>>) => Promise<void>) {
  return scene(12, async ({ stage, pick }, id) => {
    const address = addressAgo(stage, id, HOUR_MS / 2);
    const files = await threeFiles(address);
    const donors = [stage.at(`${id}-a`), stage.at(`${id}-b`)];
    await spoil(donors[0], files);
    await store(donors[1], files);
    const isMirror = pick([true, false]);
    if (!isMirror) await store(stage.at(id), [files[0], files[2]]);
    const way = isMirror ? { source: { mirror: donors } } : { ...TONE, heal_from: donors };
    await using _ = await addChannels(stage, { [id]: { folders: [id], dead_air_after: "5s", ...way } });
    await expectWhole(stage, address);
  });
}

/** Another program fills the disk of a channel that has 60 of its 90 days, one recording a day. */
function diskHog(trouble: "none" | "snapshot" | "listener") {
  return scene(15, async ({ stage }, id) => {
    await using disk = await makeDisk(stage.at(id), 12_000);
    const address = addressAgo(stage, id, 60.5 * DAY_MS);
    const [{ bytes }] = await threeFiles(address);
    const days = Array.from(
      { length: 60 },
      (_, day) => ({ fromMs: day * DAY_MS, toMs: day * DAY_MS + FILE_MS }),
    );
    const files = days.map(({ fromMs }) => ({ name: nameAt(address.originMs + fromMs), bytes }));
    await store(`${disk.medium}/rec`, files);
    for (const { name } of trouble === "snapshot" ? files : []) {
      await Deno.link(`${disk.medium}/rec/${name}`, `${disk.medium}/${name}`);
    }
    const channel = { ...TONE, folders: [`${id}/rec`], keep_days: 90, keep_free: "2MB" };
    await using _ = await addChannels(stage, { [id]: channel });
    const held = trouble === "listener" && await fetch(clipUrl(address, { fromMs: 0, toMs: 4 * DAY_MS }));
    const sinceMs = stage.nowMs();
    await Deno.writeFile(`${disk.medium}/hog`, new Uint8Array(4_400_000));
    await stage.until(sinceMs + 10_000);
    const isOurs = ({ kind, subject }: Sighting) => subject.includes(id) && kind !== "disk-low";
    await stage.expectAlarm(sinceMs, "free space cut into keep_days", isOurs);
    const { recorded } = await coverage(address, { fromMs: 0, toMs: 60 * DAY_MS });
    const isKept = days.map((day) => totalMs(subtractSpans(day, recorded)) < 1000);
    const goneCount = isKept.filter((kept) => !kept).length;
    if (isKept.slice(0, goneCount).includes(true)) {
      stage.fail("wrong deletion", "newer days went before older", id);
    }
    // The disk is about ten recordings short.
    if (goneCount > 20) stage.fail("wrong deletion", `${goneCount} of 60 days went to free 1 MB`, id);
    if (held) await held.body!.cancel().catch(() => "it was dropped for taking nothing");
  }, ["root"]);
}

const REFUSALS = [[503, "SlowDown"], [403, "InvalidObjectState"], [400, "ExpiredToken"]] as const;

/** The faults of archives, by name. */
export const ARCHIVE_FAULTS: Record<string, Fault> = {
  /** Part of a finished recording turns to zeros. */
  "rot": {
    channels: ["card", "mp3", "copy", "aac", "opus", "udp"],
    seconds: [1, 1],
    async strike({ stage, feed, pick }) {
      const folder = `${stage.disk?.medium ?? stage.at("disk")}/${feed.id}`;
      const finished: (Span & { path: string })[] = [];
      for (const { name } of await Array.fromAsync(Deno.readDir(folder)).catch(() => [])) {
        const start = name.replace(/^(....)(..)(..)(..)(..)(..).*\.mp3$/, "$1-$2-$3T$4:$5:$6Z");
        const fromMs = Date.parse(start) - stage.originMs;
        const path = `${folder}/${name}`;
        if (fromMs < stage.nowMs() - 25_000 && (await Deno.stat(path)).size > 100_000) {
          finished.push({ fromMs, toMs: fromMs + 20_000, path });
        }
      }
      const recording = pick(finished.sort((a, b) => a.fromMs - b.fromMs));
      if (!recording) return;
      await zeroPart(recording.path, pick([7000, 30_000, 50_001]));
      stage.excuse(recording, ["damage"], feed.id);
    },
  },
  "rotten-donor": badDonor(async (folder, files) => {
    await store(folder, files);
    await zeroPart(`${folder}/${files[1].name}`, 30_000);
  }),
  "silent-donor": badDonor(async (folder, files) => {
    const silence = await encode("mp3", speak(VOICE, 0, FILE_MS).fill(0));
    await store(folder, files.with(1, { ...files[1], bytes: silence.subarray(0, files[1].bytes.length) }));
  }),
  /** A bucket refuses one object for a while. */
  "bucket-errors": scene(20, async ({ stage, pick }, id) => {
    const { startS3 } = await import("../support/s3.ts");
    await using s3 = await startS3(stage.at(id));
    const address = addressAgo(stage, id, HOUR_MS);
    const files = await threeFiles(address);
    for (const { name, bytes } of files) {
      await (await fetch(`${s3.endpoint}/logs/${id}/${name}`, { method: "PUT", body: bytes })).bytes();
    }
    const [status, code] = pick(REFUSALS);
    const refusal = `<Error><Code>${code}</Code><Message>${code}</Message></Error>`;
    s3.meddle = ({ url }) => url.includes(files[1].name) ? new Response(refusal, { status }) : undefined;
    const keys = { endpoint: s3.endpoint, access_key_id: "S3RVER", secret_access_key: "S3RVER" };
    const sinceMs = stage.nowMs();
    await using _ = await addChannels(stage, { [id]: { folders: [`s3://logs/${id}`] } }, { s3: keys });
    const clip = await fetch(clipUrl(address, THREE_FILES));
    await clip.body?.cancel();
    if (clip.status !== 503) {
      stage.fail("bad answer", `a clip is a ${clip.status} while the bucket says ${code}`, id);
    }
    if (totalMs((await coverage(address, THREE_FILES)).gaps) > 1000) {
      stage.fail("false gap", `coverage says "not recorded" while the bucket says ${code}`, id);
    }
    await stage.expectAlarm(sinceMs, `the bucket said ${code}`, ({ subject }) => subject.includes(id));
    s3.meddle = undefined;
    // An object in cold storage takes hours to come back, and is not asked for again so soon.
    if (code !== "InvalidObjectState") await expectWhole(stage, address);
  }),
  "disk-hog": diskHog("none"),
  /** A snapshot holds the files, so deleting frees nothing. */
  "snapshot": diskHog("snapshot"),
  /** A listener who takes nothing holds the oldest days. */
  "stalled-listener": diskHog("listener"),
  /** A channel with no source keeps its files in the folder of one that has `keep_days`. */
  "shared-folder": scene(10, async ({ stage, span }, id) => {
    const address = addressAgo(stage, id, 30 * DAY_MS);
    await store(
      stage.at(id),
      (await threeFiles(address)).map((file) => ({ ...file, name: `old-${file.name}` })),
    );
    await using _ = await addChannels(stage, {
      [id]: { folders: [id], pattern: "old-%Y%m%d%H%M%S" },
      [`${id}-recorder`]: { ...TONE, folders: [id], keep_days: 1 },
    });
    await stage.until(span.toMs);
    await expectWhole(stage, address);
  }),
  /** One address opens many answers that need decoding, and reads none. */
  "greedy-client": scene(8, async ({ stage }, id) => {
    const address = addressAgo(stage, id, DAY_MS);
    await store(stage.at(id), await threeFiles(address));
    await using _ = await addChannels(stage, { [id]: { folders: [id] } });
    const wav = (toMs: number) => clipUrl(address, { fromMs: 0, toMs }).replace(".mp3", ".wav");
    const greedy = Array.from(
      { length: 20 },
      () => get(wav(HOUR_MS), { localAddress: "127.0.0.2", agent: false }),
    );
    await Promise.all(
      greedy.map((request) => new Promise((done) => request.on("response", done).on("error", done))),
    );
    const other = await fetch(wav(2000));
    await other.bytes();
    if (!other.ok) stage.fail("bad answer", `a clip is a ${other.status} because of another client`, id);
    for (const request of greedy) request.destroy();
  }, ["a second loopback address"]),
};
