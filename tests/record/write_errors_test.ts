import assert from "node:assert/strict";
import { isSystemError } from "../../src/base/system_error.ts";
import { GrowingFile } from "../../src/record/writing/growing_file.ts";
import { isDiskFull } from "../../src/record/writing/record_folder.ts";
import { scratch, testWith } from "../support/tools.ts";

const LINUX = { Linux: Deno.build.os === "linux" };

testWith([LINUX], "a full disk is told by the error's number, in any language", () => {
  assert.ok(isDiskFull(new Error("ディスク使用量制限を超過しました (os error 122)")));
  // That is Windows's number for a full disk.
  assert.ok(!isDiskFull(new Error("Host is down (os error 112)")));
  assert.ok(!isDiskFull(new Error("Permission denied (os error 13): open '/rec/no space left/a.mp3'")));
});

testWith([LINUX], "a share that cannot sync is written to, in whatever language it says so", async () => {
  using dir = scratch();
  using file = await GrowingFile.create(dir.path, () => "a.mp3");
  const { syncData } = Deno.FsFile.prototype;
  using stack = new DisposableStack();
  stack.defer(() => void (Deno.FsFile.prototype.syncData = syncData));
  Deno.FsFile.prototype.syncData = () =>
    Promise.reject(new Error("サポートされていない操作です (os error 95)"));
  await file.sync();
  Deno.FsFile.prototype.syncData = () => Promise.reject(new Error("入力/出力エラーです (os error 5)"));
  await assert.rejects(file.sync(), /os error 5/);
});

Deno.test("each system has its own numbers", () => {
  const is = (kind: "full" | "unsupported", number: number) =>
    (["linux", "darwin", "windows"] as const).filter((os) =>
      isSystemError(`失敗 (os error ${number})`, kind, os)
    );
  assert.deepEqual([28, 39, 112].map((number) => is("full", number)), [["linux", "darwin"], ["windows"], [
    "windows",
  ]]);
  assert.deepEqual([1, 50, 5].map((number) => is("unsupported", number)), [["windows"], ["windows"], []]);
});
