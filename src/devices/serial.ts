import { Buffer } from "node:buffer";
import { constants, open, readdir } from "node:fs/promises";
import { AircheckError, messageOf } from "../base/errors.ts";

/** A serial port of this machine. */
export interface SerialPortInfo {
  readonly path: string;
  readonly description: string;
}

/** An open serial line, 8N1. */
export interface SerialLine extends AsyncDisposable {
  /** The bytes that have arrived, as soon as there are some; none after a short wait. It throws if the line has gone. */
  read(): Promise<Uint8Array>;
}

type Port = Awaited<ReturnType<typeof import("serialport").SerialPort.binding.open>>;

const READ_BYTES = 256;
const WAIT_MS = 100;

/** The serial ports of this machine. */
export async function listSerialPorts(): Promise<SerialPortInfo[]> {
  try {
    const ports = await (await import("serialport")).SerialPort.list();
    return ports.map(({ path, manufacturer, serialNumber }) => ({
      path,
      description: [manufacturer, serialNumber].filter(Boolean).join(" "),
    }));
  } catch (cause) {
    if (Deno.build.os !== "linux") {
      throw new AircheckError("failed", `Cannot look for serial ports: ${messageOf(cause)}`, { cause });
    }
    // The library asks udevadm, which containers and small systems lack.
    return (await readdir("/dev")).filter((name) => /^tty(S|USB|ACM|AMA)\d+$/.test(name)).sort()
      .map((name) => ({ path: `/dev/${name}`, description: "" }));
  }
}

/** The library's own reads fail in Deno with EBADF, so the device is opened a second time. */
async function unixLine(path: string, port: Port): Promise<SerialLine> {
  // Without O_NOCTTY a service would take the line as its terminal, and be sent SIGHUP when it is unplugged.
  const file = await open(path, constants.O_RDONLY | constants.O_NOCTTY);
  return {
    async read(): Promise<Uint8Array> {
      const { buffer, bytesRead } = await file.read(Buffer.alloc(READ_BYTES), 0, READ_BYTES, null);
      // A line that has hung up reads as empty just like a quiet one, but refuses everything else.
      if (bytesRead === 0) await port.drain();
      return buffer.subarray(0, bytesRead);
    },
    [Symbol.asyncDispose]: () => file.close().finally(() => port.close()),
  };
}

/** Windows lets a port be opened only once, and the library's reads there wait until a byte comes. */
function windowsLine(port: Port): SerialLine {
  let reading: ReturnType<Port["read"]> | undefined;
  return {
    read: () =>
      new Promise((resolve, reject) => {
        reading ??= port.read(Buffer.alloc(READ_BYTES), 0, READ_BYTES);
        let isWaiting = true;
        const timer = setTimeout(() => (isWaiting = false, resolve(new Uint8Array(0))), WAIT_MS);
        reading.then(({ buffer, bytesRead }) => {
          if (!isWaiting) return;
          clearTimeout(timer);
          reading = undefined;
          resolve(buffer.subarray(0, bytesRead));
        }, reject);
      }),
    [Symbol.asyncDispose]: () => port.close(),
  };
}

/** Opens a serial port for reading. */
export async function openSerial(path: string, baudRate: number): Promise<SerialLine> {
  let port: Port | undefined;
  try {
    const { SerialPort } = await import("serialport");
    const isWindows = Deno.build.os === "windows";
    // A read that gives up after a moment (termios counts in tenths of a second) lets the line be closed.
    const options = { path, baudRate, lock: isWindows, vmin: 0, vtime: WAIT_MS / 100 };
    port = await SerialPort.binding.open(options);
    return isWindows ? windowsLine(port) : await unixLine(path, port);
  } catch (cause) {
    await port?.close();
    const reason = messageOf(cause).replace(/^Error:? |,? cannot open .*$/gi, "");
    throw new AircheckError("failed", `Cannot open the serial port ${path}: ${reason}`, { cause });
  }
}
