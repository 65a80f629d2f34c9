#!/usr/bin/env node
// @ts-check
// The command that `npm install -g` gives. It runs under Node, and only starts Deno.
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { getPriority, setPriority } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { stageSource } from "./stage_source.js";

const root = dirname(dirname(fileURLToPath(import.meta.url)));
const isWindows = process.platform === "win32";

/** @returns {string} The binary in the `deno` package, or else the one on PATH. */
function findDeno() {
  const name = `@deno/${process.platform}-${process.arch}${process.platform === "linux" ? "-glibc" : ""}`;
  try {
    const manifest = createRequire(createRequire(import.meta.url).resolve("deno/package.json"))
      .resolve(`${name}/package.json`);
    return join(dirname(manifest), isWindows ? "deno.exe" : "deno");
  } catch {
    return "deno";
  }
}

/**
 * @param {string | undefined} command
 * @returns {string[]} The flags of the task of that name. Help and mistakes need no more than `init`.
 */
function flagsOf(command) {
  /** @type {{ tasks: Record<string, string> }} */
  const { tasks } = JSON.parse(readFileSync(join(root, "deno.json"), "utf8"));
  const task = Object.values(tasks).find((line) => line.endsWith(` main.ts ${command}`)) ?? tasks.init;
  const flags = task.split(" ").slice(2, -2);
  // Deno opens a Windows network share only with every permission.
  return isWindows ? [...flags.filter((flag) => /^--(node-modules-dir|v8-flags)=/.test(flag)), "-A"] : flags;
}

/** @param {string[]} args */
function run(args) {
  const folder = stageSource(root);
  const taskFlags = flagsOf(args[args[0] === "help" ? 1 : 0]);
  const flags = ["--no-lock", "--config", join(folder, "deno.json")];
  const child = spawn(findDeno(), ["run", ...taskFlags, ...flags, join(folder, "main.ts"), ...args], {
    stdio: "inherit",
    env: { ...process.env, DENO_NO_UPDATE_CHECK: "1" },
  });
  // Windows passes on only a lowered priority, and the service's is raised.
  if (isWindows && child.pid) setPriority(child.pid, getPriority());
  /** @type {NodeJS.Signals[]} */
  const signals = isWindows ? ["SIGINT", "SIGBREAK", "SIGHUP"] : ["SIGINT", "SIGTERM", "SIGHUP"];
  // On Windows the console tells the child itself, and `kill` would end it with no chance to finish its files.
  for (const signal of signals) process.on(signal, () => isWindows || child.kill(signal));
  child.on(
    "error",
    (error) => fail(`Cannot run Deno (${error.message}). Install it with: npm install -g deno`),
  );
  child.on("exit", (code) => process.exit(code ?? 1));
}

/** @param {string} message */
function fail(message) {
  console.error(`aircheck: ${message}`);
  process.exit(1);
}

try {
  run(process.argv.slice(2));
} catch (error) {
  fail(error instanceof Error ? error.message : String(error));
}
