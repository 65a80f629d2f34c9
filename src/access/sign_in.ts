import { LRUCache } from "lru-cache";
import type { Clock } from "../time/clock.ts";
import { Attempts } from "./attempts.ts";
import { isPasswordOf, NOBODYS_HASH } from "./password.ts";
import { newSecret, secretDigest } from "./secrets.ts";
import { foldName, MAX_NAME_LENGTH, type User, type Users } from "./users.ts";

/** The outcome of giving a name and password. */
type SignInResult =
  | { readonly outcome: "right"; readonly user: User }
  | { readonly outcome: "wrong" }
  | { readonly outcome: "limited"; readonly waitMs: number };

const MAX_REMEMBERED = 1000;

/** Checks passwords, with a limit on wrong ones. A player sends its password with every range, so right ones are remembered. */
export class SignIn {
  readonly #users: Users;
  readonly #attempts: Attempts;
  readonly #onWrong: (address: string, user: User | undefined) => void;
  readonly #pepper = newSecret();
  readonly #right = new LRUCache<string, User>({ max: MAX_REMEMBERED });
  readonly #checking = new Map<string, Promise<SignInResult>>();

  constructor(users: Users, clock: Clock, onWrong: (address: string, user: User | undefined) => void) {
    this.#users = users;
    this.#attempts = new Attempts(clock);
    this.#onWrong = onWrong;
  }

  /** Synchronous where the answer is known already. */
  check(address: string, typedName: string, password: string): SignInResult | Promise<SignInResult> {
    const name = foldName(typedName).slice(0, 2 * MAX_NAME_LENGTH);
    const key = secretDigest(JSON.stringify([this.#pepper, name, password]));
    const checking = this.#checking.get(key);
    if (checking) return checking;
    // The limit comes before the memory, which would otherwise answer any number of guesses.
    const waitMs = this.#attempts.waitMs(address, name);
    if (waitMs > 0) return { outcome: "limited", waitMs };
    const user = this.#unchanged(this.#right.get(key));
    if (user) return { outcome: "right", user };
    const result = this.#verify(key, address, name, password).finally(() => this.#checking.delete(key));
    this.#checking.set(key, result);
    return result;
  }

  /** The user as they are now, unless they have been removed or given another password. */
  #unchanged(known: User | undefined): User | undefined {
    const user = known && this.#users.withId(known.id);
    return user?.passwordHash === known?.passwordHash ? user : undefined;
  }

  async #verify(key: string, address: string, name: string, password: string): Promise<SignInResult> {
    this.#attempts.begin(address, name);
    const named = this.#users.find(name);
    const user = await isPasswordOf(password, named?.passwordHash ?? NOBODYS_HASH) && this.#unchanged(named);
    if (!user) {
      this.#onWrong(address, named);
      return { outcome: "wrong" };
    }
    this.#attempts.forgive(address, name);
    this.#right.set(key, user);
    return { outcome: "right", user };
  }
}
