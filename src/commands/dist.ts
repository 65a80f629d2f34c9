import { join } from "node:path";
import type { Command } from "commander";
import type { DeliveryContext } from "../deliver/context.ts";
import { type BuildReport, buildSite, describeSite } from "../deliver/site/build.ts";
import { readSources } from "../deliver/site/sources.ts";
import { AircheckError } from "../base/errors.ts";
import { deliveryContext } from "../station/delivery_context.ts";
import { interruptSignal } from "./interrupt.ts";
import { type CommonOptions, openStation } from "./open_station.ts";
import { showProgress } from "./progress.ts";

interface DistOptions extends CommonOptions {
  readonly upload: boolean;
  readonly json?: boolean;
}

async function build(context: DeliveryContext, { upload }: DistOptions): Promise<BuildReport> {
  using progress = await showProgress("Site");
  const work = { signal: interruptSignal(), onProgress: progress.update, upload };
  return await buildSite(context, await readSources(context), work);
}

async function dist(options: DistOptions): Promise<void> {
  const context = deliveryContext(await openStation(options));
  const report = await build(context, options);
  const site = await describeSite(context);
  const locate = (path: string): string =>
    site.url ? site.url + path : join(context.dist!.folder, path, "index.html");
  if (options.json) console.log(JSON.stringify({ ...site, ...report }, null, 2));
  else {
    console.log(`${locate(site.index)}  (the station's index)`);
    for (const { path, fields } of site.pages) {
      console.log(`${locate(path)}  ${fields.filter(Boolean).join(" / ")}`);
    }
    const { copied, written, removed, uploaded } = report;
    console.error(
      `Copied ${copied} episodes, wrote ${written} files, removed ${removed}, uploaded ${uploaded}.`,
    );
  }
  if (report.problems.length > 0) throw new AircheckError("failed", report.problems.join("\n"));
}

/** `dist`: brings the distribution site up to date, and prints its addresses. */
export function define(command: Command): void {
  command.option("--no-upload", "build the site, but do not send it to the web host")
    .option("--json", "print the addresses and what was done as JSON")
    .action(dist);
}
