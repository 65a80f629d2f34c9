// A worker for Windows, which ends a process as soon as its handler for a closed console or a shutdown returns.
// Deno's handler returns at once. This one tells the main thread, and holds on while the recordings are finished.
const CTRL_CLOSE_EVENT = 2;
const CTRL_LOGOFF_EVENT = 5;
const CTRL_SHUTDOWN_EVENT = 6;
const HOLD_MS = 15_000;

const handler = Deno.UnsafeCallback.threadSafe({ parameters: ["u32"], result: "i32" }, (event) => {
  // Only a service is told of a sign-out, and it is someone else's.
  if (event === CTRL_LOGOFF_EVENT) return 1;
  if (event !== CTRL_CLOSE_EVENT && event !== CTRL_SHUTDOWN_EVENT) return 0;
  (self as unknown as MessagePort).postMessage(event);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, HOLD_MS);
  return 1;
});

// The handler that was added last is asked first.
Deno.dlopen("kernel32.dll", { SetConsoleCtrlHandler: { parameters: ["function", "i32"], result: "i32" } })
  .symbols.SetConsoleCtrlHandler(handler.pointer, 1);
