// Burning with cdrdao.
import { join } from "node:path";
import { AircheckError, messageOf } from "../../base/errors.ts";
import { waitForLock } from "../../files/file_lock.ts";
import { removeIfExists } from "../../files/write_whole.ts";
import type { DeliveryContext } from "../context.ts";
import type { Disc, WorkOptions } from "./disc.ts";
import { openDisc } from "./open_disc.ts";
import { saveAsFolder } from "./save.ts";
import type { DiscSettings } from "./settings.ts";
import { TOC_NAME } from "./sheets.ts";

const BLANK_POLL_MS = 5000;

/** How a burn is stopped and watched. */
export interface BurnOptions extends WorkOptions {
  /** `goodDiscs` counts the copies that are finished. */
  readonly onStep: (step: "needs-blank" | "burning" | "done", goodDiscs: number) => void;
}

/** Refuses a disc that the drive cannot make. */
export function checkBurnable({ drive }: DiscSettings, { kind, action }: Disc): void {
  if (!drive) throw new AircheckError("invalid", "No drive is set: name one with disc.drive");
  if (kind === "audio" && action !== "print") return;
  throw new AircheckError("invalid", "The drive burns audio discs only: data discs and labels need PTBurn");
}

async function cdrdao(
  settings: DiscSettings,
  [command, ...args]: readonly string[],
  options: { cwd: string; signal?: AbortSignal },
): Promise<{ success: boolean; output: string }> {
  const device = ["--device", settings.drive!, ...settings.driver ? ["--driver", settings.driver] : []];
  let result: Deno.CommandOutput;
  try {
    result = await new Deno.Command(settings.cdrdao, { args: [command, ...device, ...args], ...options })
      .output();
  } catch (cause) {
    throw new AircheckError("failed", `Cannot run ${settings.cdrdao}: ${messageOf(cause)}`, { cause });
  }
  options.signal?.throwIfAborted();
  const output = [result.stdout, result.stderr].map((bytes) => new TextDecoder().decode(bytes)).join("\n");
  return { success: result.success, output };
}

function failure(output: string): AircheckError {
  const lines = output.trim().split(/[\r\n]+/);
  const reason = lines.find((line) => line.startsWith("ERROR: "))?.slice("ERROR: ".length) ?? lines.at(-1);
  return new AircheckError("failed", `cdrdao: ${reason}`);
}

async function hasBlank(settings: DiscSettings, cwd: string, signal?: AbortSignal): Promise<boolean> {
  const { success, output } = await cdrdao(settings, ["disk-info"], { cwd, signal });
  // An empty tray is worth waiting at; a drive that is not there is not.
  if (!success && /Cannot (setup|open)|Unable to open/i.test(output) && !/not ready/i.test(output)) {
    throw failure(output);
  }
  return /CD-R empty\s*: yes/.test(output);
}

/** Burns every copy of an audio disc, waiting for a blank before each and ejecting it after. */
export async function burnDisc(context: DeliveryContext, disc: Disc, options: BurnOptions): Promise<void> {
  const { disc: settings, clock, stateDir } = context;
  const { signal, onStep } = options;
  checkBurnable(settings, disc);
  const content = await openDisc(context, disc, signal);
  using _lock = await waitForLock(join(stateDir, "drive.lock"), signal);
  const cwd = join(stateDir, "burning");
  try {
    await saveAsFolder(content, cwd, options);
    for (let goodDiscs = 0; goodDiscs < disc.copies; goodDiscs++) {
      onStep("needs-blank", goodDiscs);
      while (!await hasBlank(settings, cwd, signal)) await clock.sleep(BLANK_POLL_MS, signal);
      onStep("burning", goodDiscs);
      const speed = settings.speed ? ["--speed", String(settings.speed)] : [];
      const write = await cdrdao(settings, ["write", ...speed, "--eject", "-n", TOC_NAME], { cwd, signal });
      if (!write.success) throw failure(write.output);
    }
    onStep("done", disc.copies);
  } finally {
    await removeIfExists(cwd);
  }
}
