import { chromium } from "playwright-core";
import { CHROMIUM_NAMES, which } from "./tools.ts";

const executablePath = Deno.env.get("AIRCHECK_CHROMIUM") ??
  CHROMIUM_NAMES.map(which).find(Boolean);

/** For `testWith`. */
export const CHROMIUM = { chromium: !!executablePath };

/** Headless Chromium that plays audio unasked and makes no connection of its own. Dispose of it with `await using`. */
export function launchBrowser(args: string[] = []) {
  return chromium.launch({
    executablePath,
    args: [
      "--autoplay-policy=no-user-gesture-required",
      "--disable-gpu",
      "--disable-quic",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--no-first-run",
      ...args,
    ],
  });
}
