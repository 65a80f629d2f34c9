import { chromium, type LaunchOptions } from "playwright-core";
import { CHROMIUM_NAMES, which } from "./tools.ts";

const executablePath = Deno.env.get("AIRCHECK_CHROMIUM") ??
  CHROMIUM_NAMES.map(which).find(Boolean);

const DISABLED_FEATURES = [
  // The address bar's pop-ups are web pages, which cost each new window more than loading ours does.
  "WebUIOmniboxPopup",
  "WebUIOmniboxAimPopup",
  // This list takes the place of Playwright's, so what it turns off to stay steady and offline is repeated.
  "AimEnabled",
  "AvoidCorsURLLoaderRestartOnRedirect",
  "AvoidUnnecessaryBeforeUnloadCheckSync",
  "DestroyProfileOnBrowserClose",
  "HttpsFirstBalancedModeAutoEnable",
  "HttpsUpgrades",
  "LensOverlay",
  "MediaRouter",
  "NetworkTimeServiceQuerying",
  "OptimizationHints",
  "PaintHolding",
  "PreconnectToSearch",
  "ThirdPartyStoragePartitioning",
];

/** For `testWith`. */
export const CHROMIUM = { chromium: !!executablePath };

/** Headless Chromium that plays audio unasked and makes no connection of its own. Dispose of it with `await using`. */
export function launchBrowser(args: string[] = [], options: LaunchOptions = {}) {
  return chromium.launch({
    ...options,
    executablePath,
    args: [
      "--autoplay-policy=no-user-gesture-required",
      `--disable-features=${DISABLED_FEATURES}`,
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
