import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { which } from "./tools.ts";

/** The programs that Debian lacks, each with its package in conda-forge. */
export const CONDA_TOOLS = { weed: "seaweedfs", ntfy: "ntfy" };

/** Where the test command installs them. */
export const CONDA_PREFIX = join(homedir(), ".cache", "aircheck-test-tools");

/** The path of such a program, on PATH or as installed for the tests. */
export function findCondaTool(name: string) {
  return which(name) ?? [join(CONDA_PREFIX, "bin", name)].find(existsSync);
}
