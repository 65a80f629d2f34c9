import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { launchBrowser } from "./browser.ts";
import { serverIn } from "./server.ts";
import { scratch } from "./tools.ts";

/** A server with the settings `toml`, and a browser. */
export async function consoleRig(toml: string, browserArgs: string[] = []) {
  await using stack = new AsyncDisposableStack();
  const dir = stack.use(scratch());
  await Deno.writeTextFile(
    dir.at("logo.svg"),
    '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"/>',
  );
  const server = stack.use(await serverIn(dir.path, toml));
  const browser = stack.use(await launchBrowser(browserArgs));
  const running = stack.move();
  return { dir, server, browser, url: server.url, [Symbol.asyncDispose]: () => running.disposeAsync() };
}

/** Collects a page's uncaught errors and breaches of its content security policy. */
export function watchFaults(page: Page) {
  const faults: string[] = [];
  page.setDefaultTimeout(60_000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (line) => /Content.Security.Policy/i.test(line.text()) && faults.push(line.text()));
  return faults;
}

/** Presses Tab until the control with this name has the focus, as someone with no mouse must. */
export async function tabTo(page: Page, role: Parameters<Page["getByRole"]>[0], name: string | RegExp) {
  const control = await page.getByRole(role, { name, exact: true, disabled: false }).last().elementHandle();
  const nextKey = (element: Element) => {
    const focused = element.ownerDocument.activeElement!;
    if (focused === element) return undefined;
    return focused.compareDocumentPosition(element) & element.DOCUMENT_POSITION_PRECEDING
      ? "Shift+Tab"
      : "Tab";
  };
  for (let presses = 0; presses < 80; presses++) {
    const key = await control!.evaluate(nextKey);
    if (!key) return;
    await page.keyboard.press(key);
  }
  assert.fail(`Tab never reaches the ${role} "${name}"`);
}

/** Tabs to a control and presses Enter. */
export async function activate(...call: Parameters<typeof tabTo>) {
  await tabTo(...call);
  await call[0].keyboard.press("Enter");
}
