// The process that holds one device library; see device_process.ts. Calls and answers are lines of JSON.
import process from "node:process";
import { createInterface } from "node:readline";
import { messageOf } from "../base/errors.ts";

/** A call of the library's `list` or `open`, or of a method of the device that `open` numbered. */
export interface DeviceCall {
  readonly id: number;
  readonly device?: number;
  readonly method: string;
  readonly args: readonly unknown[];
}

/** What a call gave, or why it failed. */
export interface DeviceAnswer {
  readonly id: number;
  readonly value?: unknown;
  readonly bytes?: readonly number[];
  readonly error?: string;
}

const LIBRARIES = {
  serial: () => import("./serial_library.ts"),
  async HID(): Promise<object> {
    const { devicesAsync, HIDAsync } = await import("node-hid");
    return { list: devicesAsync, open: (path: string) => HIDAsync.open(path, { nonExclusive: true }) };
  },
};

/** The process's one argument. */
export type LibraryName = keyof typeof LIBRARIES;

const devices = new Map<number, object>();

async function answer({ id, device, method, args }: DeviceCall): Promise<DeviceAnswer> {
  const target = device ? devices.get(device) : await LIBRARIES[Deno.args[0] as LibraryName]();
  if (!target) throw new Error("it is closed");
  if (device && method === "close") devices.delete(device);
  const value = await Reflect.apply(Reflect.get(target, method), target, args) as object;
  if (method !== "open") return value instanceof Uint8Array ? { id, bytes: [...value] } : { id, value };
  devices.set(id, value);
  return { id, value: id };
}

// Ctrl-C and a service's stop reach this process too, but the recorder still has its relay to open.
for (const signal of ["SIGINT", Deno.build.os === "windows" ? "SIGBREAK" : "SIGTERM"] as const) {
  Deno.addSignalListener(signal, () => {});
}

for await (const line of createInterface({ input: process.stdin })) {
  const call: DeviceCall = JSON.parse(line);
  answer(call).catch((error) => ({ id: call.id, error: messageOf(error) }))
    .then((result) => console.log(JSON.stringify(result)));
}
Deno.exit(0);
