import { buildSite, describeSite } from "../../src/deliver/site/build.ts";
import { readSources } from "../../src/deliver/site/sources.ts";
import { put, studio } from "./studio.ts";

/** A station with a site. `toml` follows `[dist]` and its folder. */
export async function siteStudio(toml = "") {
  const withSite = (more: string) => `[dist]\nfolder = "site"\n${more}`;
  const s = await studio(withSite(toml));
  const audio = await Deno.readFile(await s.record("2015-01-05T11:00:00", 3));
  return Object.assign(s, {
    audio,
    configure: (more: string) => s.restart(withSite(more)),
    /** Puts an episode into a merge folder, and returns its path. */
    async episode(day: string, fields = "[Show][Acme][North]", folder = "merged") {
      const path = s.at(folder, "Show", `2015-01-${day} 11_00_00${fields}.mp3`);
      await put(path, audio);
      return path;
    },
    async build(options = {}) {
      const report = await buildSite(s.context(), await readSources(s.context()), {
        upload: true,
        ...options,
      });
      return { ...report, ...await describeSite(s.context()) };
    },
    read: (path: string) => Deno.readTextFileSync(s.at("site", path)),
  });
}
