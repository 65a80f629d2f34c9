import { discSchema } from "./disc/settings.ts";
import { distSchema } from "./site/settings.ts";
import { mergeSchema } from "./programmes/settings.ts";
import { ptburnSchema } from "./disc/ptburn/settings.ts";

/** The tables for scheduled cuts, the distribution site and discs. */
export function deliverFields(baseDir: string) {
  return {
    merge: mergeSchema(baseDir).prefault({}).describe("Programmes that are cut automatically."),
    dist: distSchema(baseDir).optional().describe("The distribution site."),
    disc: discSchema(baseDir).prefault({}).describe("Audio and data discs."),
    ptburn: ptburnSchema(baseDir).optional().describe("A Primera robot that burns and prints discs."),
  };
}
