// The system words its errors in the machine's language, so they are told by their numbers, which differ by system.
import { messageOf } from "./errors.ts";

/** From errno.h and winerror.h. */
const NUMBERS = {
  /** ENOSPC, EDQUOT; HANDLE_DISK_FULL, DISK_FULL, DISK_QUOTA_EXCEEDED. */
  full: { linux: [28, 122], darwin: [28, 69], windows: [39, 112, 1295] },
  /** EINVAL, ENOSYS, ENOTSUP, EOPNOTSUPP; INVALID_FUNCTION, NOT_SUPPORTED, INVALID_PARAMETER, CALL_NOT_IMPLEMENTED. */
  unsupported: { linux: [22, 38, 95], darwin: [22, 78, 45, 102], windows: [1, 50, 87, 120] },
};

/** Whether an error of Deno's says that a disk is full, or that it cannot do what was asked. */
export function isSystemError(
  error: unknown,
  kind: keyof typeof NUMBERS,
  os: typeof Deno.build.os = Deno.build.os,
): boolean {
  const number = Number(/\(os error (\d+)\)/.exec(messageOf(error))?.[1]);
  return NUMBERS[kind][os === "windows" || os === "darwin" ? os : "linux"].includes(number);
}
