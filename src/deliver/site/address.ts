import { createHmac } from "node:crypto";
import { join } from "node:path";
import { AircheckError } from "../../base/errors.ts";
import { statIfExists, writeWhole } from "../../files/write_whole.ts";

/** The station's own secret, which is made at its first use. */
export async function loadSecret(stateDir: string): Promise<string> {
  const path = join(stateDir, "dist.secret");
  if (!await statIfExists(path)) {
    await writeWhole(path, `${crypto.getRandomValues(new Uint8Array(32)).toHex()}\n`, { mode: 0o600 });
  }
  const secret = (await Deno.readTextFile(path)).replace(/^\uFEFF/, "").trim();
  if (secret.length >= 16) return secret;
  throw new AircheckError(
    "failed",
    `${path} is damaged. Restore it, or remove it to give every page a new address.`,
  );
}

/**
 * The folder of the page for some fields, or of the station's index: 128 bits of an HMAC, so that no address says
 * anything about another. Sponsors keep these in their bookmarks, so the derivation must never change.
 */
export function addressOf(secret: string, page: readonly string[] | "index"): string {
  return createHmac("sha256", secret).update(JSON.stringify(page)).digest("hex").slice(0, 32);
}
