import { dirname, resolve } from "node:path";
import type { Command } from "commander";
import { createFirstRunApp } from "../../routes/console/first_run.ts";
import { hashPassword } from "../access/password.ts";
import { newSecret } from "../access/secrets.ts";
import { migrateAccess } from "../access/tables.ts";
import { Users } from "../access/users.ts";
import { within } from "../async/deadline.ts";
import { oneAtATime } from "../async/one_at_a_time.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { statIfExists, writeWhole } from "../files/write_whole.ts";
import { blankSettings, type FirstAnswers, type FirstPlaces, firstSettings } from "../settings/edit_first.ts";
import { parseSettings } from "../settings/load.ts";
import { openDatabase } from "../state/database.ts";
import { Station } from "../station/station.ts";
import { type CommonOptions, openStation } from "./open_station.ts";
import { portOption } from "./port_option.ts";
import { runServer } from "./server.ts";

interface SetupOptions extends CommonOptions {
  readonly port: number;
  readonly root?: readonly string[];
}

/** Until there is an admin, only this machine is answered. */
const HOST = "127.0.0.1";
const LAST_ANSWER_MS = 2000;

/** Everything is checked before the file is written, so that a refused answer can be given again. */
async function save(places: FirstPlaces, answers: FirstAnswers): Promise<void> {
  const { name, password } = answers.admin;
  const text = await firstSettings(places, answers);
  const passwordHash = await hashPassword(password);
  using database = openDatabase(parseSettings(text, places.path).state_dir);
  migrateAccess(database);
  const users = new Users(database);
  users.checkNewName(name);
  // A stream's URL may hold a password.
  await writeWhole(places.path, text, { mode: 0o600 });
  users.add(name, "admin", passwordHash, Date.now());
}

function listen(port: number, signal: AbortSignal, handler: Deno.ServeHandler<Deno.NetAddr>) {
  try {
    return Deno.serve({ hostname: HOST, port, signal, onListen: () => {} }, handler);
  } catch (cause) {
    const message = `Cannot listen on ${HOST}:${port}: ${messageOf(cause)}. Choose another port with --port.`;
    throw new AircheckError("failed", message, { cause });
  }
}

/** Serves the set-up page until its answers have been saved, and then frees the port. */
async function ask(places: FirstPlaces): Promise<void> {
  const secret = newSecret();
  const saved = Promise.withResolvers<void>();
  const inTurn = oneAtATime();
  const app = createFirstRunApp(
    new Station(blankSettings(places)),
    secret,
    (answers) => inTurn(() => save({ ...places, port: http.addr.port }, answers).then(saved.resolve)),
  );
  const closing = new AbortController();
  const http = listen(places.port, closing.signal, app.fetch);
  const { port } = http.addr;
  console.error(`Open this link in a browser on this machine:\n\n  http://${HOST}:${port}/#${secret}\n`);
  console.error(`From another machine, first run: ssh -L ${port}:${HOST}:${port} THIS-MACHINE`);
  await saved.promise;
  if (!await within(LAST_ANSWER_MS, http.shutdown().then(() => true))) closing.abort();
}

async function setup({ config, port, root }: SetupOptions): Promise<void> {
  const path = resolve(config);
  if (await statIfExists(path)) {
    throw new AircheckError(
      "conflict",
      `${path} already exists. Run start, and add channels in the console.`,
    );
  }
  await ask({ path, port, roots: root?.map((folder) => resolve(folder)) ?? [resolve(dirname(path), "rec")] });
  console.error(`\nWrote ${path}. Recording starts now; next time, run start.`);
  await runServer(await openStation({ config }));
}

/** `setup`: from no settings file to a recording channel, in the browser. */
export function define(command: Command): void {
  command.addOption(portOption())
    .option("--root <folder...>", "where channels may record (default: rec, beside the settings file)")
    .action(setup);
}
