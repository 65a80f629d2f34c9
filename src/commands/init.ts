import { resolve } from "node:path";
import type { Command } from "commander";
import { AircheckError } from "../base/errors.ts";
import { statIfExists, writeWhole } from "../files/write_whole.ts";
import { settingsTemplate } from "../settings/template.ts";
import type { CommonOptions } from "./open_station.ts";

async function init({ config, force }: CommonOptions & { force?: boolean }): Promise<void> {
  const path = resolve(config);
  if (!force && await statIfExists(path)) {
    throw new AircheckError("conflict", `${path} already exists. Add --force to replace it.`);
  }
  await writeWhole(path, settingsTemplate(Temporal.Now.timeZoneId()), { overwrite: force });
  console.error(`Wrote ${path}. Set your source in it, check it with the doctor command, then run start.`);
}

/** `init`: writes a commented settings file that works as it is. */
export function define(command: Command): void {
  command.option("--force", "replace an existing file").action(init);
}
