import { Buffer } from "node:buffer";
import { randomBytes, scrypt, timingSafeEqual } from "node:crypto";
import { oneAtATime } from "../async/one_at_a_time.ts";
import { AircheckError } from "../base/errors.ts";

/** The parameters of scrypt (RFC 7914); N is 2 to the power of `ln`. */
interface ScryptCost {
  readonly ln: number;
  readonly r: number;
  readonly p: number;
}

/** The work is raised with `p` and not with N, which keeps a check to 16 MiB on a small recorder. */
const COST: ScryptCost = { ln: 14, r: 8, p: 5 };
const KEY_BYTES = 32;
const MIN_PASSWORD_LENGTH = 8;
const MAX_PASSWORD_LENGTH = 1024;
const MAX_WAITING = 32;

const inTurn = oneAtATime();

/** One at a time, so that a flood of sign-ins takes one core at most from the recorder. */
function derive(password: string, salt: Buffer, { ln, r, p }: ScryptCost): Promise<Buffer> {
  if (inTurn.activeCount + inTurn.pendingCount >= MAX_WAITING) {
    throw new AircheckError("busy", "Too many passwords are being checked at once");
  }
  return inTurn(() =>
    new Promise<Buffer>((resolve, reject) =>
      // NFKC makes a password the same whether or not a Japanese input method was left on.
      scrypt(
        password.normalize("NFKC"),
        salt,
        KEY_BYTES,
        { N: 2 ** ln, r, p },
        (error, key) => error ? reject(error) : resolve(key),
      )
    )
  );
}

function format({ ln, r, p }: ScryptCost, salt: Buffer, key: Buffer): string {
  const [saltText, keyText] = [salt, key].map((bytes) => bytes.toString("base64").replace(/=+$/, ""));
  return `$scrypt$ln=${ln},r=${r},p=${p}$${saltText}$${keyText}`;
}

/** A hash that no password has. Checking against it makes an unknown name as slow as a wrong password. */
export const NOBODYS_HASH: string = format(COST, Buffer.alloc(16), Buffer.alloc(KEY_BYTES));

/** Checks a new password against the rules, and hashes it in the PHC string format. */
export async function hashPassword(password: string): Promise<string> {
  const { length } = [...password];
  if (length < MIN_PASSWORD_LENGTH || length > MAX_PASSWORD_LENGTH) {
    throw new AircheckError(
      "invalid",
      `A password must have ${MIN_PASSWORD_LENGTH} to ${MAX_PASSWORD_LENGTH} characters`,
    );
  }
  if (/\p{Cc}/u.test(password)) {
    throw new AircheckError("invalid", "A password must be one line with no control character");
  }
  const salt = randomBytes(16);
  return format(COST, salt, await derive(password, salt, COST));
}

/** Whether `password` is the one that `hash` was made from. */
export async function isPasswordOf(password: string, hash: string): Promise<boolean> {
  const [, ln, r, p, salt, key] = /^\$scrypt\$ln=(\d+),r=(\d+),p=(\d+)\$(.+)\$(.+)$/.exec(hash) ?? [];
  if (!key) throw new AircheckError("failed", "The stored password is damaged: set it with `user passwd`");
  const derived = await derive(password, Buffer.from(salt, "base64"), { ln: +ln, r: +r, p: +p });
  return timingSafeEqual(derived, Buffer.from(key, "base64"));
}
