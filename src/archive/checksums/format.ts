// A checksum list is what `sha256sum` writes. Its comments, which `sha256sum -c` skips, say what became of a file.
import { createHash } from "node:crypto";
import type { IsoDate } from "../../time/broadcast_day.ts";
import { META_FOLDER } from "../folder_info.ts";

/** Where a store's lists are. */
export const CHECKSUM_FOLDER = `${META_FOLDER}/checksums`;

/** The first line of every list. */
export const LIST_HEADING = "# aircheck checksums 1\n";

/** One line of a list. Instants are RFC 3339. */
export type ChecksumLine =
  | { readonly kind: "sum"; readonly path: string; readonly sha256: string }
  | {
    readonly kind: "removed";
    readonly path: string;
    readonly from?: string;
    readonly to?: string;
    readonly reason?: string;
  }
  | { readonly kind: "shipped"; readonly path: string; readonly location: string }
  | { readonly kind: "copied"; readonly path: string; readonly source: string };

/** The path of a day's list. */
export function listPath(date: IsoDate): string {
  return `${CHECKSUM_FOLDER}/${date}.sha256`;
}

/** The SHA-256 of bytes in memory, in hex. */
export function sha256Of(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}

const ESCAPES: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r" };

/** A line as it is stored. */
export function formatLine(line: ChecksumLine): string {
  if (line.kind !== "sum") return `# ${line.kind} ${JSON.stringify({ ...line, kind: undefined })}\n`;
  const path = line.path.replace(/[\\\n\r]/g, (sign) => ESCAPES[sign]);
  return `${path === line.path ? "" : "\\"}${line.sha256}  ${path}\n`;
}

/** Reads a line. A comment of an unknown kind is a `remark`, so that later versions can add some. */
export function parseLine(text: string): ChecksumLine | "remark" | "damaged" {
  const [, isEscaped, sha256, name] = /^(\\)?([\da-f]{64}) [ *](.+?)\r?$/s.exec(text) ?? [];
  if (sha256) {
    const unescape = (pair: string): string => Object.keys(ESCAPES).find((key) => ESCAPES[key] === pair)!;
    return { kind: "sum", sha256, path: isEscaped ? name.replace(/\\[\\nr]/g, unescape) : name };
  }
  const [, kind, json] = /^# (removed|shipped|copied) (.*)$/s.exec(text) ?? [];
  if (!kind) return text.startsWith("#") || text.trim() === "" ? "remark" : "damaged";
  try {
    const facts = JSON.parse(json);
    return typeof facts.path === "string" ? { ...facts, kind } : "damaged";
  } catch {
    return "damaged";
  }
}

/** A list up to its last line end. What follows was torn by a power cut, and the next note replaces it. */
export function wholeLines(bytes: Uint8Array): Uint8Array {
  return bytes.subarray(0, bytes.lastIndexOf(0x0a) + 1);
}
