import { Buffer } from "node:buffer";
import { unescape } from "node:querystring";

/** The `Authorization` value for the user and password in a URL (RFC 7617), or undefined if it has neither. */
export function basicAuthorization({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  return `Basic ${Buffer.from(`${unescape(username)}:${unescape(password)}`).toString("base64")}`;
}
