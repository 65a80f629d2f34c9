// `deno task test:windows`. Its name keeps it out of the ordinary suite. docs/production.md says what it shows.
import assert from "node:assert/strict";
import { globSync, readFileSync, statfsSync, writeFileSync } from "node:fs";
import { timeCode } from "../monitor/time_code.ts";
import { decodeWithFfmpeg, ffmpeg } from "../support/audio.ts";
import { scratch, until } from "../support/tools.ts";
import { assertTone, plugInCard, plugInClock } from "./hardware.ts";
import * as wine from "./wine.ts";

const [CTRL_C, CLOSE, SHUTDOWN] = [0, 2, 6];
const ABOVE_NORMAL = 0x8000;
const MASTER_AHEAD_MS = 7000;
const PATIENCE_MS = 180_000;
const iso = (timeMs: number) => new Date(timeMs).toISOString();

function writeSettings({ cwd }: wine.Place, text: string) {
  writeFileSync(`${cwd}/aircheck.toml`, `timezone = "UTC"\n${text}\n[server]\nport = 0\n`);
}

async function succeeds(place: wine.Place, ...args: string[]) {
  const { code, stdout, output } = await wine.run(wine.aircheck(...args), place);
  assert.equal(code, 0, output);
  return stdout;
}

async function processes(place: wine.Place) {
  const { stdout } = await wine.run([wine.CONTROL, "list"], place);
  return stdout.trim().split(/\r?\n/).map((line) => line.split(" "))
    .map(([pid, parent, priority, name]) => ({ pid, parent, priority: Number(priority), name }));
}

/** Starts a server, by default without the launcher. */
async function serve(place: wine.Place, command = wine.aircheck("start")) {
  const server = wine.launch(command, place);
  const url = await server.prints(/Listening on (http:\/\/[^\s/]+)/);
  const json = async (path: string) => await (await fetch(url + path)).json();
  const wait = <T>(what: string, check: () => Promise<T> | T) =>
    until(what, check, PATIENCE_MS).catch((error) =>
      Promise.reject(new Error(`${error}\n${server.output()}`))
    );
  return {
    ...server,
    url,
    json,
    wait,
    /** Waits for so many seconds of unbroken audio, and gives their span. */
    records: (id: string, seconds: number) =>
      wait(`${id} to record`, async () => {
        const span = `from=${iso(Date.now() - 600_000)}&to=${iso(Date.now() + 60_000)}`;
        const last = (await json(`/api/channels/${id}/coverage?${span}`)).spans?.at(-1);
        const toMs = Math.floor(Date.parse(last?.to) / 1000) * 1000;
        const fromMs = toMs - seconds * 1000;
        return fromMs > Date.parse(last?.from) + 1000 && [iso(fromMs), iso(toMs)];
      }),
    /** Sends the server a console event, and waits for its end. */
    async stop(event: number) {
      const denos = (await processes(place)).filter(({ name }) => name === "deno.exe");
      const { pid } = denos.find(({ parent }) => !denos.some(({ pid }) => pid === parent))!;
      assert.equal((await wine.run([wine.CONTROL, "event", pid, `${event}`], place)).code, 0);
      const { code } = await server.status;
      // After the other events the system may end the process itself, once the handler has finished the recordings.
      if (event === CTRL_C) assert.equal(code, 0, server.output());
      assert.doesNotMatch(server.output(), /did not stop in time/);
      assert.deepEqual(globSync(`${place.cwd}/*/.aircheck/unsealed/*`), [], "a recording has no checksum");
      await wait(
        "its programs to end",
        async () => !(await processes(place)).some(({ name }) => /^(deno|ffmpeg|cmd)\.exe/.test(name)),
      );
    },
  };
}

Deno.test("the Windows build, under Wine", async (t) => {
  using home = scratch();
  await using _wine = await wine.prepareWine();
  // Else Wine would start its desktop from some program of ours, and that would hold the program's pipes open.
  await using desktop = wine.launch([wine.CONTROL, "desktop"], { cwd: home.path });
  await desktop.prints(/open/);
  await using card = await plugInCard(home.path);
  const withFfmpeg = { ...card.env, WINEPATH: wine.FFMPEG_FOLDERS.map(wine.windowsPath).join(";") };
  /** A step in a folder of its own, whose name has a space and Japanese in it. */
  const step = (
    name: string,
    work: (place: wine.Place) => Promise<unknown>,
    env: Record<string, string> = withFfmpeg,
  ) =>
    t.step({
      name,
      ignore: !name.includes(Deno.args.join(" ")),
      fn: async () =>
        void await work({ cwd: Deno.makeTempDirSync({ dir: home.path, prefix: "録音 " }), env }),
    });

  await step(
    "a station: sound card, serial clock, ffmpeg's encoder, cut, reload, backup and Ctrl-C",
    async (place) => {
      await using _clock = await plugInClock(place.cwd, (timeMs) => timeCode(timeMs + MASTER_AHEAD_MS));
      const { sound_cards: cards } = JSON.parse(await succeeds(place, "devices", "--json"));
      assert.deepEqual([...new Set(cards.map(({ host_api }) => host_api))], ["MME", "Windows WASAPI"]);
      const { name } = cards.find(({ name }) => name.length > 31);
      const settings = `file_length = "5s"
      [master_clock]\ntype = "bcd"\nport = "COM9"
      [channels.long]\nfolders = ["long"]\nsource = { device = "${name}" }
      [channels.mme]\nfolders = ["mme"]\nsource = { device = "${
        name.slice(0, 31)
      } [MME]" }\nsample_rate = 44100`;
      writeSettings(place, settings);
      await using server = await serve(place);
      assert.match(server.output(), /Encoding MP3 with ffmpeg/);
      await server.wait("the master clock", async () => {
        const { clock } = await server.json("/api/status");
        return clock.master.state === "locked" && Math.abs(clock.offset_ms - MASTER_AHEAD_MS) < 200;
      });
      for (const [id, rate] of [["long", 48000], ["mme", 44100]] as const) {
        const [from, to] = await server.records(id, 6);
        assertTone(await decodeWithFfmpeg(`${server.url}/${id}/${from}?to=${to}`), rate, 6);
      }
      assert.match(await (await fetch(`${server.url}/`)).text(), /<html/);

      const [from, to] = await server.records("long", 6);
      await succeeds(place, "cut", "long", from, to, "-o", "切り出し.mp3", "--gain", "0.1");
      assertTone(await decodeWithFfmpeg(`${place.cwd}/切り出し.mp3`), 48000, 6);

      writeSettings(place, `${settings}\n[channels.added]\nfolders = ["added"]\nsource = { tone = true }`);
      await succeeds(place, "reload");
      await server.records("added", 1);
      await server.stop(CTRL_C);

      await succeeds(place, "backup", "long", "--from", from.slice(0, 10), "--dest", "copy");
      const [copy] = globSync(`${place.cwd}/copy/**/*.mp3`);
      assert.deepEqual(readFileSync(copy), readFileSync(`${place.cwd}/long/${copy.split("/").at(-1)}`));
      await succeeds(place, "verify", "copy");
    },
  );

  await step("doctor, without ffmpeg, hears the clock and says what to install", async (place) => {
    await using _clock = await plugInClock(place.cwd, timeCode);
    writeSettings(
      place,
      `[master_clock]\ntype = "bcd"\nport = "COM9"\n[channels.a]\nfolders = ["a"]\nsource = { tone = true }`,
    );
    const { output } = await wine.run(wine.aircheck("doctor"), place);
    assert.match(output, /lamejs encodes .*Put ffmpeg\.exe/);
    assert.match(output, /Its time is this machine's plus/);
    writeSettings(place, `[master_clock]\ntype = "bcd"\nport = "COM77"`);
    assert.match((await wine.run(wine.aircheck("doctor"), place)).output, /COM77: there is no such port/);
  }, card.env);

  await step(
    "a service's priority reaches every process, and a shutdown finishes the recordings",
    async (place) => {
      writeSettings(place, `[channels.a]\nfolders = ["a"]\nsource = { device = "Monitor of" }`);
      const line = [wine.NODE, wine.LAUNCHER].map((path) => `"${wine.windowsPath(path)}"`).join(" ");
      await using server = await serve(place, [wine.CONTROL, "service", `${line} start`]);
      await server.records("a", 1);
      const ours = await server.wait("the capture and the encoder", async () => {
        const all = (await processes(place)).filter(({ name }) => /^(deno|ffmpeg)\.exe/.test(name));
        return all.length === 3 && all;
      });
      assert.deepEqual(
        ours.map(({ name, priority }) => [name, priority]).sort(),
        [["deno.exe", ABOVE_NORMAL], ["deno.exe", ABOVE_NORMAL], ["ffmpeg.exe", ABOVE_NORMAL]],
      );
      await server.stop(SHUTDOWN);
    },
  );

  await step(
    "a command's programs end with it, and closing the console finishes the recordings",
    async (place) => {
      const channel = (hz: number) =>
        `encoder = "lamejs"\n[channels.a]\nfolders = ["a"]\nmode = "mono"\nsource = { command = ["cmd", "/c", ` +
        `"ffmpeg -v error -re -f lavfi -i sine=${hz}:r=48000 -ac 2 -f s16le -"] }`;
      const ffmpegs = async () => (await processes(place)).filter(({ name }) => name === "ffmpeg.exe");
      writeSettings(place, channel(440));
      await using server = await serve(place);
      await server.records("a", 1);
      const [first] = await ffmpegs();
      writeSettings(place, channel(880));
      await succeeds(place, "reload");
      await server.wait("one new ffmpeg", async () => {
        const now = await ffmpegs();
        return now.length === 1 && now[0].pid !== first.pid;
      });
      await server.stop(CLOSE);
    },
  );

  await step("an AAC archive is cut, searched for a spot and held", async (place) => {
    await Deno.mkdir(`${place.cwd}/old`);
    const sound = ["-f", "lavfi", "-i", "anoisesrc=d=30:c=pink:r=44100:seed=1"];
    await ffmpeg([...sound, `${place.cwd}/old/20150101120000.m4a`]);
    await ffmpeg([...sound, "-ss", "10", "-t", "8", `${place.cwd}/spot.flac`]);
    writeSettings(place, `[channels.a]\nfolders = ["old"]`);
    await succeeds(place, "cut", "a", "2015-01-01T12:00:05", "12:00:09", "-o", "cut.wav");
    assert.equal((await decodeWithFfmpeg(`${place.cwd}/cut.wav`)).length % (4 * 44100), 0);
    const airings = JSON.parse(await succeeds(place, "find", "a", "--spot", "spot.flac", "--json"));
    assert.equal(airings.length, 1);
    assert.ok(Math.abs(Date.parse(airings[0].from) - Date.UTC(2015, 0, 1, 12, 0, 10)) < 100, airings[0].from);
    await succeeds(place, "hold", "add", "a", "2015-01-01T12:00:05", "12:00:09", "--note", "苦情");
    assert.match(await succeeds(place, "hold", "list"), /苦情/);
  });

  await step("a volume in a folder is measured, and the scrub repairs a file on it", async (place) => {
    // /dev/shm is another file system than the drive's root.
    using stack = new DisposableStack();
    const volume = stack.adopt(
      Deno.makeTempDirSync({ dir: "/dev/shm" }),
      (path) => Deno.removeSync(path, { recursive: true }),
    );
    const settings = `file_length = "5s"\n[channels.a]\nfolders = ['${
      wine.windowsPath(volume)
    }']\nsource = { tone = true }`;
    writeSettings(place, `${settings}\n[scrub]\nevery_days = 0`);
    {
      await using server = await serve(place);
      await server.records("a", 6);
      const { blocks, bsize } = statfsSync(volume);
      await server.wait(
        "the disk's size",
        async () =>
          (await server.json("/api/status")).disks.some(({ total_bytes }) => total_bytes === blocks * bsize),
      );
      await server.stop(CTRL_C);
    }
    await succeeds(place, "backup", "a", "--from", iso(Date.now() - 60_000).slice(0, 10), "--dest", "copy/a");
    const path = globSync(`${volume}/*.mp3`).sort()[0];
    const whole = readFileSync(path);
    writeFileSync(path, Uint8Array.from(whole).fill(0, whole.length - 100));
    writeSettings(place, `${settings}\n[backup]\ndest = "copy"`);
    await using server = await serve(place);
    await server.wait(
      "the repair",
      async () => (await server.json("/api/events?kind=repaired")).events.length > 0,
    );
    assert.deepEqual(readFileSync(path), whole);
    await server.stop(CTRL_C);
  });
});
