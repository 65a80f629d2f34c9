import { AircheckError, messageOf } from "../base/errors.ts";
import { listDevices, openDevice } from "./device_process.ts";
import type { SerialPortInfo } from "./serial_library.ts";

/** An open serial line, 8N1. */
export interface SerialLine extends AsyncDisposable {
  /** The bytes that have arrived, as soon as there are some; none after a short wait. It throws if the line has gone. */
  read(): Promise<Uint8Array>;
}

/** The serial ports of this machine. */
export function listSerialPorts(): Promise<SerialPortInfo[]> {
  return listDevices<SerialPortInfo>("serial").catch((cause) => {
    throw new AircheckError("failed", `Cannot look for serial ports: ${messageOf(cause)}`, { cause });
  });
}

/** Opens a serial port for reading. */
export async function openSerial(path: string, baudRate: number): Promise<SerialLine> {
  const port = await openDevice("serial", path, baudRate).catch((cause) => {
    const reason = messageOf(cause).replace(/^Error:? |,? cannot open .*$/gi, "");
    throw new AircheckError("failed", `Cannot open the serial port ${path}: ${reason}`, { cause });
  });
  return { read: () => port.call("read"), [Symbol.asyncDispose]: port.close };
}
