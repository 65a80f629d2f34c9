import process from "node:process";
import { createInterface } from "node:readline";
import { AircheckError } from "../base/errors.ts";

/** The first lines of the input. Given no output, readline edits a line as usual and echoes nothing. */
async function readLines(prompts: readonly string[]): Promise<string[]> {
  const terminal = Deno.stdin.isTerminal();
  const reader = createInterface({ input: process.stdin, terminal, historySize: 0 });
  const input = reader[Symbol.asyncIterator]();
  const lines: string[] = [];
  try {
    for (const prompt of prompts) {
      if (terminal) process.stderr.write(prompt);
      const { done, value } = await input.next();
      if (terminal) process.stderr.write("\n");
      if (done) {
        throw new AircheckError("invalid", "No password was given: type it, or pipe it in as one line");
      }
      lines.push(value);
    }
    return lines;
  } finally {
    reader.close();
  }
}

/** A new password: typed twice and unseen at a terminal, or else the first line of stdin. */
export async function askNewPassword(name: string): Promise<string> {
  // PowerShell opens a pipe with a byte-order mark.
  if (!Deno.stdin.isTerminal()) return (await readLines([""]))[0].replace(/^\uFEFF/, "");
  const [password, again] = await readLines([`Password for ${name}: `, "Once more: "]);
  if (password !== again) throw new AircheckError("invalid", "The two passwords differ");
  return password;
}
