// Builds the client's scripts with esbuild, in memory and on first use, so users have no build step.
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { BuildOptions } from "esbuild";
import { unlessAborted } from "../async/deadline.ts";
import { oneAtATime } from "../async/one_at_a_time.ts";

/** A page's script, and the parts that it loads later. */
export interface Bundle {
  /** By file name. */
  readonly files: ReadonlyMap<string, Uint8Array>;
  /** The entry's file, and then those that must load before it runs. */
  readonly startNames: readonly string[];
}

const STATIC_DIR = fileURLToPath(new URL("../../static", import.meta.url));
const DEADLINE_MS = 60_000;

const inTurn = oneAtATime();

function build(path: string, options: BuildOptions = {}): Promise<Bundle> {
  return inTurn(async () => {
    const esbuild = await import("esbuild");
    try {
      const building = esbuild.build({
        ...options,
        entryPoints: [join(STATIC_DIR, path)],
        absWorkingDir: STATIC_DIR,
        outdir: "out",
        bundle: true,
        minify: true,
        metafile: true,
        write: false,
        logLevel: "silent",
      });
      const { outputFiles, metafile } = await unlessAborted(AbortSignal.timeout(DEADLINE_MS), building);
      const start = new Set(
        Object.keys(metafile.outputs).filter((out) => metafile.outputs[out].entryPoint === path),
      );
      for (const out of start) {
        for (const each of metafile.outputs[out].imports) {
          if (each.kind === "import-statement") start.add(each.path);
        }
      }
      return {
        files: new Map(outputFiles.map((file) => [basename(file.path), file.contents])),
        startNames: [...start].map((out) => basename(out)),
      };
    } finally {
      // esbuild is a process of its own, which would hold its memory for as long as the server runs.
      await esbuild.stop();
    }
  });
}

/** The modules of a page. `path` is relative to static/. */
export function bundlePage(path: string): Promise<Bundle> {
  return build(path, { format: "esm", splitting: true, charset: "utf8", sourcemap: "linked" });
}

/**
 * The embedded player, as one classic script that a page of any origin can load. It is all ASCII, since the host page
 * may be in Shift_JIS and a proxy may drop the charset of the answer.
 */
export async function bundleEmbed(): Promise<Bundle> {
  const [style] = (await build("embed/element.css")).files.values();
  const define = { EMBED_STYLE: JSON.stringify(new TextDecoder().decode(style)) };
  return await build("embed/element.ts", { format: "iife", charset: "ascii", define });
}
