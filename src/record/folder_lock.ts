import { join } from "node:path";
import { META_FOLDER } from "../archive/folder_info.ts";
import { AircheckError } from "../base/errors.ts";
import { statIfExists } from "../files/write_whole.ts";

/** The right to record into a folder. The system takes it back when the process dies, so it is never stale. */
export interface FolderLock extends Disposable {
  /** False once the folder has been removed or replaced, which leaves the lock on nothing. */
  isIntact(): Promise<boolean>;
}

/** Locks a folder, making it if need be. One that another recorder holds is a `conflict` error. */
export async function lockFolder(folder: string): Promise<FolderLock> {
  const path = join(folder, META_FOLDER, "lock");
  await Deno.mkdir(join(folder, META_FOLDER), { recursive: true });
  using stack = new DisposableStack();
  const file = stack.use(await Deno.open(path, { write: true, create: true }));
  if (!await file.tryLock(true)) {
    throw new AircheckError("conflict", `Another aircheck is already recording into ${folder}`);
  }
  const { ino } = await file.stat();
  const held = stack.move();
  return {
    isIntact: async () => (await statIfExists(path))?.ino === ino,
    [Symbol.dispose]: () => held.dispose(),
  };
}
