// How `aircheck reload` reaches a running server on any system: by files in the station's notes folder.
// Whoever may write there may also edit the settings, so no password is asked for.
import { join } from "node:path";
import { repeat } from "../async/loop.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { inNotesFolder, notesFolders } from "../files/station_notes.ts";
import { removeIfExists, statIfExists, writeWhole } from "../files/write_whole.ts";
import { sleep, StationClock } from "../time/clock.ts";
import { MINUTE_MS, SECOND_MS } from "../time/span.ts";

const LOCK = "running.lock";
const ANSWER_LIMIT_MS = 2 * MINUTE_MS;

type Reply = { readonly fault?: Pick<AircheckError, "kind" | "message"> };

/** The folder's lock, unless a server holds it. */
async function tryLock(folder: string): Promise<Disposable | undefined> {
  using stack = new DisposableStack();
  const file = stack.use(await Deno.open(join(folder, LOCK), { write: true, create: true }));
  return await file.tryLock(true) ? stack.move() : undefined;
}

async function answerTo(reload: () => Promise<void>): Promise<Reply> {
  try {
    await reload();
    return {};
  } catch (error) {
    return {
      fault: { kind: error instanceof AircheckError ? error.kind : "failed", message: messageOf(error) },
    };
  }
}

/** For as long as this process lives, calls `reload` for each request, and passes on what it throws. */
export function answerReloads(settingsPath: string, reload: () => Promise<void>): void {
  let held: { folder: string; lock?: Disposable } | undefined;
  const pace = { clock: new StationClock(), everyMs: SECOND_MS, deadlineMs: ANSWER_LIMIT_MS };
  repeat({ what: "listen for aircheck reload", ...pace }, async () => {
    if (!held?.lock || !await statIfExists(join(held.folder, LOCK))) {
      held?.lock?.[Symbol.dispose]();
      held = undefined;
      held = await inNotesFolder(settingsPath, async (folder) => ({ folder, lock: await tryLock(folder) }));
    }
    if (!held.lock) return;
    for (const { name } of await Array.fromAsync(Deno.readDir(held.folder))) {
      if (!name.endsWith(".request")) continue;
      const path = join(held.folder, name);
      await removeIfExists(path);
      await writeWhole(`${path}.answer`, JSON.stringify(await answerTo(reload)), { sync: false });
    }
  });
}

async function hasServer(folder: string): Promise<boolean> {
  if (!await statIfExists(join(folder, LOCK))) return false;
  using lock = await tryLock(folder);
  return !lock;
}

async function ask(folder: string): Promise<Reply> {
  const path = join(folder, `${crypto.randomUUID()}.request`);
  await Deno.writeTextFile(path, "");
  try {
    for (const endMs = performance.now() + ANSWER_LIMIT_MS; performance.now() < endMs; await sleep(100)) {
      if (await statIfExists(`${path}.answer`)) return JSON.parse(await Deno.readTextFile(`${path}.answer`));
      if (!await hasServer(folder)) break;
    }
    throw new AircheckError("failed", "The server did not answer. See its log.");
  } finally {
    await Promise.all([path, `${path}.answer`].map(removeIfExists));
  }
}

/** Has the server of a settings file read it again. It throws what the server refused. */
export async function requestReload(settingsPath: string): Promise<void> {
  const advice = "Run this as the server's user, and name its file with --config";
  for (const folder of notesFolders(settingsPath)) {
    const isThere = await hasServer(folder).catch((cause) => {
      throw new AircheckError("failed", `Cannot reach the server: ${messageOf(cause)}. ${advice}.`, {
        cause,
      });
    });
    if (!isThere) continue;
    const { fault } = await ask(folder);
    if (fault) throw new AircheckError(fault.kind, fault.message);
    return;
  }
  throw new AircheckError("failed", `No aircheck is running with ${settingsPath}. ${advice}.`);
}
