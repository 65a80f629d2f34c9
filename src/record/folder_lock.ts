import { join } from "node:path";
import { META_FOLDER } from "../archive/folder_info.ts";
import { AircheckError } from "../base/errors.ts";
import { makeFolder } from "../files/known_disks.ts";
import { statIfExists } from "../files/write_whole.ts";

/** The right to record into a folder. The system takes it back when the process dies, so it is never stale. */
export interface FolderLock extends Disposable {
  /** False once the folder has been removed or replaced, which leaves the lock on nothing. */
  isIntact(): Promise<boolean>;
}

let inherited: readonly string[] = [];

/** Lets this thread record into folders whose locks a dead thread of this same process may still hold. */
export function inheritLocks(folders: readonly string[]): void {
  inherited = folders;
}

/** Locks a folder, making it if need be. One that another recorder holds is a `conflict` error. */
export async function lockFolder(folder: string): Promise<FolderLock> {
  const path = join(folder, META_FOLDER, "lock");
  await makeFolder(join(folder, META_FOLDER));
  using stack = new DisposableStack();
  const file = stack.use(await Deno.open(path, { write: true, create: true }));
  let isHeld = await file.tryLock(true);
  if (!isHeld && !inherited.includes(folder)) {
    throw new AircheckError("conflict", `Another aircheck is already recording into ${folder}`);
  }
  const { dev, ino } = await file.stat();
  const held = stack.move();
  return {
    async isIntact(): Promise<boolean> {
      isHeld ||= await file.tryLock(true);
      const now = await statIfExists(path);
      return now?.ino === ino && now.dev === dev;
    },
    [Symbol.dispose]: () => held.dispose(),
  };
}
