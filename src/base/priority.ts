import { getPriority, setPriority } from "node:os";

/** Gives a program that was just started our own priority. Windows passes on only a lowered one by itself. */
export function passOnPriority(pid: number): void {
  if (Deno.build.os !== "windows") return;
  try {
    setPriority(pid, getPriority());
  } catch {
    // It has ended already, which whoever started it will learn.
  }
}
