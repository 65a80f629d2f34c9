import type { StatementSync } from "node:sqlite";
import { AircheckError } from "../base/errors.ts";
import { type Database, transaction } from "../state/database.ts";
import { formatInstant } from "../time/format.ts";

/** A listener may hear and export audio. An admin may change things too. */
export const ROLES = ["listener", "admin"] as const;

/** One of `ROLES`. */
export type Role = typeof ROLES[number];

/** Someone who can sign in. */
export interface User {
  readonly id: number;
  readonly name: string;
  readonly role: Role;
  readonly passwordHash: string;
  readonly createdMs: number;
}

/** A user as the API and `user list --json` show one. */
export interface UserJson extends Pick<User, "name" | "role"> {
  readonly created: string;
}

/** What may be shown of a user. */
export function describeUser({ name, role, createdMs }: User, timeZone: string): UserJson {
  return { name, role, created: formatInstant(createdMs, timeZone) };
}

/** The longest user name, in characters. */
export const MAX_NAME_LENGTH = 64;

const SELECT = "SELECT id, name, role, password_hash AS passwordHash, created_ms AS createdMs FROM users";

/** The form in which names are compared: letter case and full-width letters make no difference. */
export function foldName(name: string): string {
  return name.normalize("NFKC").trim().toLowerCase();
}

/** The users. Nothing is cached, so a change made by the `user` command holds from the next request. */
export class Users {
  readonly #database: Database;
  readonly #byId: StatementSync;

  constructor(database: Database) {
    this.#database = database;
    this.#byId = database.prepare(`${SELECT} WHERE id = ?`);
  }

  list(): User[] {
    return this.#database.prepare(`${SELECT} ORDER BY folded_name`).all() as unknown as User[];
  }

  withId(id: number): User | undefined {
    return this.#byId.get(id) as User | undefined;
  }

  find(name: string): User | undefined {
    return this.#database.prepare(`${SELECT} WHERE folded_name = ?`).get(foldName(name)) as User | undefined;
  }

  /** As `find`, but a `not-found` error where there is none. */
  named(name: string): User {
    const user = this.find(name);
    if (!user) throw new AircheckError("not-found", `There is no user "${name}"`);
    return user;
  }

  countAdmins(): number {
    return Number(this.#database.prepare("SELECT count(*) AS n FROM users WHERE role = 'admin'").get()!.n);
  }

  /** The name as it would be stored. Throws if it is taken or not allowed. */
  checkNewName(typed: string): string {
    const name = typed.normalize("NFKC").trim();
    // Basic auth ends a name at the first colon, and the API puts names in a path.
    if (!/^[\p{L}\p{N}][\p{L}\p{M}\p{N} ._@'+・-]*$/u.test(name) || name.length > MAX_NAME_LENGTH) {
      throw new AircheckError(
        "invalid",
        `A user name starts with a letter or digit and has up to ${MAX_NAME_LENGTH} letters, digits, spaces and . _ @ ' + -`,
      );
    }
    if (this.find(name)) throw new AircheckError("conflict", `There is already a user "${name}"`);
    return name;
  }

  add(typedName: string, role: Role, passwordHash: string, nowMs: number): User {
    const name = this.checkNewName(typedName);
    this.#database
      .prepare(
        "INSERT INTO users (name, folded_name, role, password_hash, created_ms) VALUES (?, ?, ?, ?, ?)",
      )
      .run(name, foldName(name), role, passwordHash, Math.round(nowMs));
    return this.named(name);
  }

  /** Also signs the user out everywhere, since whoever knew the old password may be signed in. */
  setPassword(user: User, passwordHash: string): void {
    transaction(this.#database, () => {
      this.#database.prepare("UPDATE users SET password_hash = ? WHERE id = ?").run(passwordHash, user.id);
      this.#database.prepare("DELETE FROM sessions WHERE user_id = ?").run(user.id);
    });
  }

  setRole(user: User, role: Role): void {
    this.#database.prepare("UPDATE users SET role = ? WHERE id = ?").run(role, user.id);
  }

  /** Their sessions and signed links end with them. */
  remove(user: User): void {
    this.#database.prepare("DELETE FROM users WHERE id = ?").run(user.id);
  }
}
