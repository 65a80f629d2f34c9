// The bytes that USB contact boxes understand. Reports to a box begin with the report id, which is always 0.

/** The two families of box. */
export type BoxModel = "usb-relay" | "usb-io";

/** What a kind of box has. */
export interface BoxShape {
  readonly model: BoxModel;
  readonly inputs: number;
  readonly outputs: number;
}

const USB_IO_READ_WRITE = 0x20;
const USB_IO_REPORT_BYTES = 64;

/** What a USB device is, if it is a contact box. */
export function shapeOf(
  device: { vendorId: number; productId: number; product?: string },
): BoxShape | undefined {
  const { vendorId, productId, product = "" } = device;
  if (vendorId === 0x1352 && (productId === 0x0120 || productId === 0x0121)) {
    // As it leaves the factory: port J1 is eight outputs, and J2 four inputs that are pulled up.
    return { model: "usb-io", inputs: 4, outputs: 8 };
  }
  // Many hobby devices share this id, so only the name tells a relay board.
  const relays = vendorId === 0x16c0 && productId === 0x05df && /^USBRelay(\d)/.exec(product);
  return relays ? { model: "usb-relay", inputs: 0, outputs: Number(relays[1]) } : undefined;
}

/** The feature report that closes or opens one relay, counted from 1. */
export function relayReport(relay: number, isClosed: boolean): number[] {
  return [0, isClosed ? 0xff : 0xfd, relay, 0, 0, 0, 0, 0, 0];
}

/** The length of a relay board's feature report, with its id. */
export const RELAY_REPORT_BYTES = 9;

/** A relay board's serial: the first five bytes of its feature report. Some systems put the report id before them. */
export function readRelaySerial(report: Uint8Array): string | undefined {
  const start = report[0] === 0 ? 1 : 0;
  return /^[ -~]+/.exec(String.fromCharCode(...report.subarray(start, start + 5)))?.[0];
}

/** The report that reads a USB-IO's pins and, given `outputBits`, sets port J1. */
export function usbIoRequest(sequence: number, outputBits?: number): number[] {
  const report = new Uint8Array(USB_IO_REPORT_BYTES);
  report.set(outputBits === undefined ? [USB_IO_READ_WRITE] : [USB_IO_READ_WRITE, 1, outputBits]);
  report[USB_IO_REPORT_BYTES - 1] = sequence;
  return [0, ...report];
}

/** The pins of a USB-IO, the first in the lowest bit. */
export interface Pins {
  readonly outputBits: number;
  /** An input reads low while it is shorted to ground. Here such an input is 1. */
  readonly closedBits: number;
}

/** The pins in a reply, or undefined if it answers another request. */
export function readUsbIoReply(reply: Uint8Array, sequence: number): Pins | undefined {
  if (reply[0] !== USB_IO_READ_WRITE || reply[USB_IO_REPORT_BYTES - 1] !== sequence) return undefined;
  return { outputBits: reply[1], closedBits: ~reply[2] & 0x0f };
}
