// Disks that are unmounted, and programs that outlive the recorder.
import assert from "node:assert/strict";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { checkDiskIsThere, claimDisk, keepDiskNotesIn, markOrigin } from "../../src/files/known_disks.ts";
import { fstabMountPoints } from "../../src/files/mounts.ts";
import { writeWhole } from "../../src/files/write_whole.ts";
import { aircheck } from "../support/aircheck.ts";
import { pluggableDisk, SMALL_DISK } from "../support/small_disk.ts";
import { scratch, testWith, until } from "../support/tools.ts";
import { reservePort } from "../support/listening.ts";
import { recordingsIn } from "./support/rig.ts";
import { recorderIn } from "./support/station.ts";

const channel = (id: string, folders: string[], source = "{ tone = true }") =>
  `[channels.${id}]\nfolders = ${JSON.stringify(folders)}\nsource = ${source}\n`;
const writeSettings = (dir, ...channels: string[]) =>
  Deno.writeTextFile(dir.at("aircheck.toml"), `timezone = "UTC"\n[server]\nport = 0\n${channels.join("")}`);

testWith([SMALL_DISK], "nothing is written under the mount point of a missing disk", async (t) => {
  using dir = scratch();
  await using disk = await pluggableDisk(dir.at("disk"), dir.at("mnt"));
  await writeSettings(dir, channel("only", ["mnt/only"]), channel("spared", ["mnt/spared", "spare"]));

  await t.step("the only folder's audio waits for the disk, with an alarm", async () => {
    await using recorder = await recorderIn(dir.path);
    const startMs = await recorder.reaches("only", "recording");
    await recorder.reaches("spared", "recording");
    await disk.unplug();
    await recorder.reaches("only", "write-error");
    const isTold = ({ subject, message }) => subject === "only" && /not mounted/.test(message);
    await recorder.wait("the alarm", async () => (await recorder.alarms()).some(isTold));
    assert.deepEqual(readdirSync(dir.at("mnt")), []);
    await disk.plug();
    const endMs = await recorder.reaches("only", "recording");
    await recorder.records("only", endMs);
    await recorder.wait(
      "the whole span",
      async () => (await recorder.gaps("only", startMs, endMs)).length === 0,
    );
  });

  await t.step("a start without the disk uses the spare folder", async () => {
    await disk.unplug();
    const before = recordingsIn(dir.at("spare")).length;
    await using recorder = await recorderIn(dir.path);
    await recorder.reaches("spared", "recording");
    // A further file may begin on the hour.
    const added = recordingsIn(dir.at("spare")).slice(before);
    assert.equal(added.filter((name, index) => index === 0 || !name.endsWith("0000.mp3")).length, 1);
    assert.deepEqual(readdirSync(dir.at("mnt")), []);
    const isTold = ({ subject }) => subject === dir.at("mnt", "spared");
    await recorder.wait("the alarm", async () => (await recorder.alarms()).some(isTold));
  });

  await t.step(
    "a backup to a disk that has been used before fails without it, whatever the folder",
    async () => {
      await using usb = await pluggableDisk(dir.at("stick"), dir.at("usb"));
      const [name] = recordingsIn(dir.at("spare"));
      await writeSettings(dir, channel("spared", ["spare"]));
      const backUp = (dest: string) =>
        aircheck(["backup", "spared", "--from", "2015-01-01", "--dest", dest], { cwd: dir.path });
      await Deno.writeFile(
        dir.at("spare", "20150101120000.mp3"),
        readFileSync(dir.at("spare", name)).subarray(4000),
      );
      const first = await backUp("usb/january");
      assert.equal(first.code, 0, first.stderr);
      await usb.unplug();
      const { code, stderr } = await backUp("usb/february");
      assert.deepEqual([code, /usb is not mounted/.test(stderr), readdirSync(dir.at("usb"))], [1, true, []]);
    },
  );
});

testWith(
  [SMALL_DISK],
  "a missing disk's place can be used by a copy of its archive, or once its note is deleted",
  async () => {
    using dir = scratch();
    await using disk = await pluggableDisk(dir.at("disk"), dir.at("mnt"));
    keepDiskNotesIn([dir.at("notes")]);
    await Deno.symlink(dir.at("mnt"), dir.at("link"));
    await Deno.mkdir(dir.at("mnt/rec/.aircheck"), { recursive: true });
    await markOrigin(dir.at("mnt/rec"), (await claimDisk(dir.at("link/rec")))!);
    await disk.unplug();
    await Deno.mkdir(dir.at("mnt/rec/.aircheck"), { recursive: true });
    const refusal = await writeWhole(dir.at("link/rec/a"), "a").then(() => "", ({ message }) => message);
    cpSync(dir.at("disk"), dir.at("mnt"), { recursive: true });
    await writeWhole(dir.at("link/rec/a"), "a");
    await assert.rejects(checkDiskIsThere(dir.at("mnt/other")));
    rmSync(/not mounted.* delete (.*)/.exec(refusal)![1]);
    await checkDiskIsThere(dir.at("mnt/other"));
  },
);

Deno.test("fstab's mount points are read with their escapes, and without the root, swap or comments", () => {
  const text =
    "# /dev/a /old\n\nUUID=1 / ext4\n/dev/b none swap\n //nas/r\t/mnt/my\\040disk/ cifs nofail 0 0\r\n";
  assert.deepEqual(fstabMountPoints(text), ["/mnt/my disk"]);
});

const isGone = (pid: string) =>
  Deno.readTextFile(`/proc/${pid}/stat`).then((text) => / Z /.test(text), () => true);

testWith(
  ["ffmpeg", "timeout", { Linux: Deno.build.os === "linux" }],
  "a restart of a command ends its whole tree, and kill -9 leaves no program on a port",
  async () => {
    using dir = scratch();
    using reserved = reservePort();
    const { port } = reserved;
    const url = `udp://127.0.0.1:${port}`;
    // The first run sends nothing, so it is restarted. Later runs send audio until nobody reads it.
    const script = `trap "" TERM; echo $$ >> pids
      while [ $(wc -l < pids) -gt 1 ] && head -c 19200 /dev/zero; do sleep 0.1; done; exec sleep 600`;
    // `timeout` makes a process group of its own.
    const command = ["sh", "-c", `timeout 600 sh -c '${script}'; true`];
    await writeSettings(
      dir,
      `${channel("udp", ["udp"], `{ url = "${url}" }`)}source_timeout = "5m"\n`,
      `${channel("tree", ["tree"], `{ command = ${JSON.stringify(command)} }`)}source_timeout = "2s"\n`,
    );
    const pids = () =>
      existsSync(dir.at("pids")) ? readFileSync(dir.at("pids"), "utf8").match(/\d+/g) ?? [] : [];
    const isBound = () =>
      readFileSync("/proc/net/udp", "utf8").includes(`:${port.toString(16).toUpperCase()} `);
    await using recorder = await recorderIn(dir.path);
    await until("the port, and a restart", () => isBound() && pids().length > 1);
    await until("the first tree to end", () => isGone(pids()[0]));
    // The guard hears of a program just after its start, and so before its audio is read.
    await recorder.reaches("tree", "recording");
    await recorder.stop("SIGKILL");
    await until("the port to be free", () => !isBound());
    for (const pid of pids()) await until("the last tree to end", () => isGone(pid));
  },
);
