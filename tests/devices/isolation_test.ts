import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { familyOf } from "../../src/record/sources/process_tree.ts";
import { timeCode } from "../monitor/time_code.ts";
import { recorderIn, writeSettings } from "../record/support/station.ts";
import { scratch, testWith, until } from "../support/tools.ts";

function hasLoaded(pid: number, library: RegExp) {
  try {
    return library.test(readFileSync(`/proc/${pid}/maps`, "utf8"));
  } catch {
    return false;
  }
}

testWith(
  ["socat", { Linux: Deno.build.os === "linux" }],
  "a serial or HID library that takes its process down costs no audio, and is started again",
  async () => {
    using dir = scratch();
    await using stack = new AsyncDisposableStack();
    const args = [`pty,link=${dir.at("tty")}`, `pty,raw,echo=0,link=${dir.at("master")}`];
    const socat = new Deno.Command("socat", { args, stdin: "null" }).spawn();
    stack.defer(() => (socat.kill(), socat.status.then(() => {})));
    await until("the pty pair", () => existsSync(dir.at("tty")) && existsSync(dir.at("master")));
    const cable = stack.use(await Deno.open(dir.at("master"), { write: true }));
    const devices = `[master_clock]\ntype = "bcd"\nport = "${dir.at("tty")}"\n[alarms.relay]\nbox = "none"`;
    writeSettings(dir.path, { air: "source = { tone = true }" }, devices);
    const recorder = stack.use(await recorderIn(dir.path));
    await recorder.reaches("air", "recording");

    const { pid } = recorder.child;
    const libraries = [/bindings-cpp.*\.node/, /HID.*\.node/];
    const holderOf = (library: RegExp, not: number[] = []) =>
      recorder.wait(
        `${library} to be loaded`,
        () => familyOf(pid).find((each) => !not.includes(each) && hasLoaded(each, library)),
      );
    const holders = await Promise.all(libraries.map((library) => holderOf(library)));
    for (const holder of new Set(holders)) Deno.kill(holder, "SIGKILL");

    const again = await Promise.all(libraries.map((library) => holderOf(library, holders)));
    await recorder.wait("the line to be heard", async () => {
      // Half a time code is counted as garbled, and leaves the clock alone.
      await cable.write(timeCode(Date.now()).subarray(0, 9));
      return (await (await fetch(`${recorder.url}/api/status`)).json()).clock.master.garbled > 0;
    });
    await recorder.records("air", Date.now());
    assert.equal((await recorder.stop()).code, 0);
    await until("them to end with it", () => again.every((each, at) => !hasLoaded(each, libraries[at])));
  },
);
