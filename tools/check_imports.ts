// Holds the source to its layers: imports point up the list, and there are no cycles.
import { dirname, join } from "node:path/posix";

/** A module may import from its own layer and from those before it. The first prefix that fits counts. */
const LAYERS = [
  ["src/base/"],
  ["src/time/"],
  ["src/async/"],
  ["src/files/", "src/state/", "src/schema/", "src/client/"],
  ["src/audio/"],
  ["src/devices/"],
  ["src/archive/"],
  ["src/retention/"],
  ["src/timeline/"],
  ["src/render/"],
  ["src/analysis/"],
  ["src/spots/"],
  ["src/playback/"],
  ["src/record/"],
  ["src/replicate/"],
  ["src/asrun/"],
  ["src/deliver/"],
  ["src/monitor/"],
  ["src/access/"],
  ["src/settings/"],
  ["src/station/"],
  ["routes/"],
  ["src/demo/", "src/commands/", "main.ts"],
  ["static/"],
];

/** The relative imports in a module's text, type imports too, as paths from the project's folder. */
export function importsOf(path: string, text: string): string[] {
  const found = text.matchAll(/^(?:import|export)\b[^;"]*?"(\.[^"]+\.ts)"|\bimport\("(\.[^"]+\.ts)"\)/gm);
  return [...found].map(([, plain, lazy]) => join(dirname(path), plain ?? lazy));
}

function layerOf(path: string): number {
  return LAYERS.findIndex((prefixes) => prefixes.some((prefix) => path.startsWith(prefix)));
}

/** Everything wrong with an import graph, a line each. */
export function findFaults(graph: ReadonlyMap<string, readonly string[]>): string[] {
  const faults: string[] = [];
  const done = new Set<string>();
  const visit = (path: string, trail: readonly string[]): void => {
    if (trail.includes(path)) {
      faults.push(`cycle: ${[...trail.slice(trail.indexOf(path)), path].join(" → ")}`);
    } else if (!done.has(path)) {
      for (const next of graph.get(path) ?? []) visit(next, [...trail, path]);
      done.add(path);
    }
  };
  for (const [path, imports] of graph) {
    if (layerOf(path) < 0) faults.push(`${path} is in no layer`);
    for (const next of imports) {
      if (layerOf(next) > layerOf(path)) faults.push(`${path} imports ${next}, from a later layer`);
    }
    visit(path, []);
  }
  return faults;
}

/** The TypeScript files under a folder. */
function sourceFiles(folder: string): string[] {
  return [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) =>
    isDirectory ? sourceFiles(join(folder, name)) : name.endsWith(".ts") ? [join(folder, name)] : []
  );
}

if (import.meta.main) {
  const paths = ["main.ts", ...["src", "routes", "static"].flatMap(sourceFiles)];
  const faults = findFaults(
    new Map(paths.map((path) => [path, importsOf(path, Deno.readTextFileSync(path))])),
  );
  console.error(faults.join("\n") || `Checked the imports of ${paths.length} files`);
  Deno.exit(faults.length > 0 ? 1 : 0);
}
