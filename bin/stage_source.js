// @ts-check
// Deno does not run TypeScript from under node_modules, which is where npm puts us. So the source is copied to a
// folder of the user's, with links to the dependencies that npm installed.
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { createRequire } from "node:module";
import { homedir, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";

const SOURCE = ["main.ts", "deno.json", "package.json", "src", "routes", "static", "docs/openapi.json"];

/**
 * @param {string} root
 * @param {string} path
 * @returns {string[]} The files at or under `path`.
 */
function filesOf(root, path) {
  if (!fs.statSync(join(root, path)).isDirectory()) return [path];
  return fs.readdirSync(join(root, path)).sort().flatMap((name) => filesOf(root, join(path, name)));
}

/** @returns {string} The same folder as `userCacheDir` in src/files/user_cache.ts. */
function userCacheDir() {
  const { LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  const usual = process.platform === "darwin" ? "Library/Caches" : ".cache";
  return join(
    (process.platform === "win32" ? LOCALAPPDATA : XDG_CACHE_HOME) || join(homedir(), usual),
    "aircheck",
  );
}

/**
 * @param {string} root
 * @returns {Map<string, string>} Where npm put each dependency, by the path at which Deno looks for it.
 */
function linksOf(root) {
  const manifest = JSON.parse(fs.readFileSync(join(root, "package.json"), "utf8"));
  const { resolve } = createRequire(join(root, "package.json"));
  const links = new Map();
  for (const name of Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies })) {
    const found = resolve.paths(name)?.map((modules) => join(modules, name)).find(fs.existsSync);
    if (found) links.set(join("node_modules", name), found);
  }
  return links;
}

/**
 * @param {string} folder
 * @param {Map<string, Uint8Array>} files
 * @param {Map<string, string>} links
 */
function fill(folder, files, links) {
  /** @param {string} path */
  const place = (path) => {
    fs.mkdirSync(dirname(join(folder, path)), { recursive: true });
    return join(folder, path);
  };
  for (const [path, bytes] of files) fs.writeFileSync(place(path), bytes);
  // Windows lets any user make a junction, though not a symbolic link. Elsewhere the two are the same.
  for (const [path, target] of links) fs.symlinkSync(target, place(path), "junction");
}

/**
 * @param {string} folder
 * @param {Map<string, Uint8Array>} files
 * @param {Map<string, string>} links
 * @returns {string} `folder`, which appears whole or not at all.
 */
function keepIn(folder, files, links) {
  if (fs.existsSync(folder)) {
    // Cache cleaners remove single files, by their age.
    if ([...files.keys(), ...links.keys()].every((path) => fs.existsSync(join(folder, path)))) return folder;
    fs.rmSync(folder, { recursive: true, force: true });
  }
  fs.mkdirSync(dirname(folder), { recursive: true, mode: 0o700 });
  const partial = fs.mkdtempSync(`${folder}.`);
  try {
    fill(partial, files, links);
    fs.renameSync(partial, folder);
  } catch (error) {
    fs.rmSync(partial, { recursive: true, force: true });
    // Another command may have got there first.
    if (!fs.existsSync(folder)) throw error;
  }
  return folder;
}

/**
 * @param {string} root The installed package.
 * @returns {string} A folder from which Deno can run it. Its name follows its content, so an upgrade gets another.
 */
export function stageSource(root) {
  const paths = SOURCE.flatMap((path) => filesOf(root, path));
  const files = new Map(paths.map((path) => [path, fs.readFileSync(join(root, path))]));
  const links = linksOf(root);
  const hash = createHash("sha256");
  for (const [path, content] of [...files, ...links]) hash.update(`\0${path}\0`).update(content);
  try {
    return keepIn(join(userCacheDir(), "program", hash.digest("hex").slice(0, 16)), files, links);
  } catch {
    // A service account may have no home. Its copy lasts as long as this process.
    const temporary = fs.mkdtempSync(join(tmpdir(), "aircheck-"));
    process.on("exit", () => fs.rmSync(temporary, { recursive: true, force: true }));
    fill(temporary, files, links);
    return temporary;
  }
}
