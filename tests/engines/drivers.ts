// One small way to work three browsers, each through the protocol that its Debian package speaks.
import { launchBrowser } from "../support/browser.ts";
import { listening } from "../support/listening.ts";
import { until } from "../support/tools.ts";

/** A browser with one page. */
export interface Driver extends AsyncDisposable {
  goto(url: string): Promise<unknown>;
  /** The value of an expression, which must fit in JSON. */
  evaluate(expression: string): Promise<unknown>;
  /** A real click, without which a browser makes no sound. */
  click(x: number, y: number): Promise<unknown>;
}

type Env = Record<string, string>;

const clickAt = (x: number, y: number) => [{
  type: "pointer",
  id: "mouse",
  actions: [
    { type: "pointerMove", x: Math.round(x), y: Math.round(y) },
    { type: "pointerDown", button: 0 },
    { type: "pointerUp", button: 0 },
  ],
}];

/** Through Playwright. */
export async function openChromium(env: Env): Promise<Driver> {
  const browser = await launchBrowser([], {
    env: { ...Deno.env.toObject(), ...env },
    ignoreDefaultArgs: ["--mute-audio"],
  });
  const page = await browser.newPage({ locale: "en-GB" });
  return {
    goto: (url) => page.goto(url),
    evaluate: (expression) => page.evaluate(expression),
    click: (x, y) => page.mouse.click(x, y),
    [Symbol.asyncDispose]: () => browser.close(),
  };
}

/** Through WebDriver BiDi. */
export async function openFirefox(env: Env): Promise<Driver> {
  await using parts = new AsyncDisposableStack();
  const profile = await Deno.makeTempDir({ dir: env.HOME });
  const { address } = parts.use(
    await listening((port) => ["firefox-esr", {
      args: ["--headless", "--no-remote", "--profile", profile, `--remote-debugging-port=${port}`],
      env,
    }]),
  );
  const socket = new WebSocket(`ws://${address}/session`);
  await new Promise((onopen, onerror) => Object.assign(socket, { onopen, onerror }));
  const calls: PromiseWithResolvers<unknown>[] = [];
  socket.onmessage = ({ data }) => {
    const { id, result, error, message } = JSON.parse(data);
    if (error) calls[id]?.reject(new Error(`${error}: ${message}`));
    else calls[id]?.resolve(result);
  };
  socket.onclose = () => calls.forEach(({ reject }) => reject(new Error("Firefox has gone")));
  const send = (method: string, params = {}) => {
    socket.send(JSON.stringify({ id: calls.length, method, params }));
    calls.push(Promise.withResolvers());
    return calls.at(-1)!.promise;
  };
  await send("session.new", { capabilities: {} });
  parts.defer(() => send("browser.close").catch(() => socket.close()));
  const { context } = await send("browsingContext.create", { type: "tab" });
  return Object.assign(parts.move(), {
    goto: (url) => send("browsingContext.navigate", { context, url, wait: "complete" }),
    async evaluate(expression) {
      const { result, exceptionDetails } = await send("script.evaluate", {
        expression: `JSON.stringify((${expression}) ?? null)`,
        target: { context },
        awaitPromise: false,
      });
      if (exceptionDetails) throw new Error(exceptionDetails.text);
      return JSON.parse(result.value);
    },
    click: (x, y) => send("input.performActions", { context, actions: clickAt(x, y) }),
  });
}

/** WebKitGTK's MiniBrowser through WebDriver, on a screen of its own. */
export async function openWebKit(env: Env): Promise<Driver> {
  await using parts = new AsyncDisposableStack();
  const args = ["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1280x800x24"];
  const screen = parts.use(new Deno.Command("Xvfb", { args, stdout: "piped", stderr: "null" }).spawn());
  const display = new TextDecoder().decode((await screen.stdout.getReader().read()).value).trim();
  const { address } = parts.use(
    await listening((port) => ["WebKitWebDriver", {
      args: [`--port=${port}`],
      // With no graphics card, compositing takes the time that playing needs.
      env: { ...env, DISPLAY: `:${display}`, WEBKIT_DISABLE_COMPOSITING_MODE: "1" },
    }]),
  );
  const send = async (path: string, body?: object, method = "POST") => {
    const response = await fetch(`http://${address}/session${path}`, { method, body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
    return value;
  };
  const { sessionId } = await send("", { capabilities: {} });
  parts.defer(() => send(`/${sessionId}`, undefined, "DELETE"));
  const evaluate = (expression: string) =>
    send(`/${sessionId}/execute/sync`, { script: `return ${expression}`, args: [] });
  return Object.assign(parts.move(), {
    // The driver takes the old page's changes of address for the arrival of the new one.
    async goto(url) {
      await evaluate("globalThis.isOld = true");
      await send(`/${sessionId}/url`, { url });
      await until("the page", () => evaluate("!globalThis.isOld").catch(() => false));
    },
    evaluate,
    click: (x, y) => send(`/${sessionId}/actions`, { actions: clickAt(x, y) }),
  });
}
