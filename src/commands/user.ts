import { resolve } from "node:path";
import { Argument, type Command } from "commander";
import { storeEntry } from "../access/audit_table.ts";
import { hashPassword } from "../access/password.ts";
import { migrateAccess } from "../access/tables.ts";
import { describeUser, type Role, ROLES, Users } from "../access/users.ts";
import { settingsSchema } from "../settings/schema.ts";
import { Station } from "../station/station.ts";
import { type CommonOptions, openStation } from "./open_station.ts";
import { systemUser } from "./system_user.ts";
import { askNewPassword } from "./user_password.ts";

interface UserOptions extends CommonOptions {
  readonly stateDir?: string;
  readonly admin?: boolean;
  readonly json?: boolean;
}

/** What a subcommand works with. */
interface Work {
  readonly station: Station;
  readonly users: Users;
  readonly options: UserOptions;
}

function report({ station, users }: Work, action: string, detail: string, message: string): void {
  const timeMs = station.clock.nowMs();
  storeEntry(station.database, { timeMs, user: systemUser(), via: "command", address: "", action, detail });
  console.error(message);
  if (users.countAdmins() === 0) console.error("There is no admin: make one with `user add NAME --admin`.");
}

async function add(work: Work, name: string): Promise<void> {
  const { station, users, options } = work;
  const passwordHash = await hashPassword(await askNewPassword(users.checkNewName(name)));
  const user = users.add(name, options.admin ? "admin" : "listener", passwordHash, station.clock.nowMs());
  report(work, "user-add", `${user.name} (${user.role})`, `Added the ${user.role} ${user.name}.`);
}

async function passwd(work: Work, name: string): Promise<void> {
  const user = work.users.named(name);
  work.users.setPassword(user, await hashPassword(await askNewPassword(user.name)));
  report(
    work,
    "user-password",
    user.name,
    `${user.name} has the new password, and is signed out everywhere.`,
  );
}

function changeRole(work: Work, name: string, role: string): void {
  const user = work.users.named(name);
  work.users.setRole(user, role as Role);
  report(work, "user-role", `${user.name} (${role})`, `The role of ${user.name} is ${role}.`);
}

function remove(work: Work, name: string): void {
  const user = work.users.named(name);
  work.users.remove(user);
  report(work, "user-remove", user.name, `Removed ${user.name}.`);
}

function list({ station, users, options }: Work): void {
  const rows = users.list().map((user) => describeUser(user, station.calendar.timeZone));
  if (options.json) return console.log(JSON.stringify(rows, null, 2));
  for (const { name, role, created } of rows) {
    console.log(`${role.padEnd(8)}  ${created.slice(0, 10)}  ${name}`);
  }
  if (rows.length === 0) console.error("There are no users.");
}

function action(command: Command, run: (work: Work, ...args: string[]) => void | Promise<void>): void {
  command.action(async () => {
    const options = command.optsWithGlobals<UserOptions>();
    const station = options.stateDir
      ? new Station(settingsSchema(Deno.cwd()).parse({ state_dir: resolve(options.stateDir) }))
      : await openStation(options);
    try {
      migrateAccess(station.database);
      await run({ station, users: new Users(station.database), options }, ...command.args);
    } finally {
      station.close();
    }
  });
}

/** `user add|passwd|role|remove|list`. A running server follows at once. */
export function define(command: Command): void {
  command.option("--state-dir <dir>", "use the state folder of `aircheck serve` instead of a settings file")
    .configureHelp({ showGlobalOptions: true });
  const sub = (usage: string, summary: string): Command => command.command(usage).description(summary);
  action(
    sub("add <name>", "Add a listener. The password is asked for, or read from stdin")
      .option("--admin", "make an admin, who may also make changes"),
    add,
  );
  action(sub("passwd <name>", "Set a user's password, and sign them out everywhere"), passwd);
  action(
    sub("role <name>", "Change a user's role").addArgument(new Argument("<role>").choices(ROLES)),
    changeRole,
  );
  action(sub("remove <name>", "Remove a user, with their sessions and signed links"), remove);
  action(sub("list", "List the users").option("--json", "print JSON"), list);
}
