// Serial ports, as the process of device_main.ts uses them.
import { Buffer } from "node:buffer";
import { constants, open as openFile, readdir } from "node:fs/promises";
import { openWindowsPort } from "./serial_windows.ts";

/** A serial port of this machine. */
export interface SerialPortInfo {
  readonly path: string;
  readonly description: string;
}

interface Port {
  read(): Promise<Uint8Array>;
  close(): Promise<void> | void;
}

const READ_BYTES = 256;
/** A read gives up after this long, which lets the line be closed. */
const WAIT_MS = 100;

/** The serial ports of this machine. */
export async function list(): Promise<SerialPortInfo[]> {
  try {
    const ports = await (await import("serialport")).SerialPort.list();
    return ports.map(({ path, manufacturer, serialNumber }) => ({
      path,
      description: [manufacturer, serialNumber].filter(Boolean).join(" "),
    }));
  } catch (error) {
    if (Deno.build.os !== "linux") throw error;
    // The library asks udevadm, which containers and small systems lack.
    return (await readdir("/dev")).filter((name) => /^tty(S|USB|ACM|AMA)\d+$/.test(name)).sort()
      .map((name) => ({ path: `/dev/${name}`, description: "" }));
  }
}

/** Opens a port for reading, 8N1. */
export async function open(path: string, baudRate: number): Promise<Port> {
  if (Deno.build.os === "windows") return openWindowsPort(path, baudRate, WAIT_MS);
  const { SerialPort } = await import("serialport");
  // termios counts in tenths of a second.
  const options = { path, baudRate, lock: false, vmin: 0, vtime: WAIT_MS / 100 };
  const port = await SerialPort.binding.open(options);
  // The library's own reads fail in Deno with EBADF, so the device is opened a second time. Without O_NOCTTY a
  // service would take the line as its terminal, and be sent SIGHUP when it is unplugged.
  const file = await openFile(path, constants.O_RDONLY | constants.O_NOCTTY).catch(async (error) => {
    await port.close();
    throw error;
  });
  return {
    async read(): Promise<Uint8Array> {
      const { buffer, bytesRead } = await file.read(Buffer.alloc(READ_BYTES), 0, READ_BYTES, null);
      // A line that has hung up reads as empty just like a quiet one, but refuses everything else.
      if (bytesRead === 0) await port.drain();
      return buffer.subarray(0, bytesRead);
    },
    close: () => file.close().finally(() => port.close()),
  };
}
