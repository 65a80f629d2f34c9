import { AircheckError, messageOf } from "../base/errors.ts";
import { listDevices, openDevice } from "./device_process.ts";
import {
  type BoxShape,
  type Pins,
  readRelaySerial,
  readUsbIoReply,
  RELAY_REPORT_BYTES,
  relayReport,
  shapeOf,
  usbIoRequest,
} from "./hid_reports.ts";

/** The part of node-hid that is used. */
export interface HidDriver {
  devices(): Promise<
    { vendorId: number; productId: number; path?: string; product?: string; serialNumber?: string }[]
  >;
  open(path: string): Promise<HidHandle>;
}

interface HidHandle {
  write(report: number[]): Promise<unknown>;
  sendFeatureReport(report: number[]): Promise<unknown>;
  getFeatureReport(id: number, byteLength: number): Promise<Uint8Array>;
  read(timeoutMs: number): Promise<Uint8Array | undefined>;
  close(): Promise<void>;
}

/** A box that is plugged in. */
export interface BoxInfo extends BoxShape {
  readonly path: string;
  readonly product: string;
  readonly serial?: string;
}

/** A contact as the settings name it: an input or an output, counted from 1, of one box or of any. */
export type ContactAddress =
  & { readonly box?: string }
  & ({ readonly input: number } | { readonly output: number });

/** An open contact. */
export interface Contact extends AsyncDisposable {
  /** For an input. */
  isClosed(): Promise<boolean>;
  /** For an output. */
  set(isClosed: boolean): Promise<void>;
}

const REPLY_MS = 500;
/** Everyone who has a box open gets every reply, and the system queues up to 64. */
const MAX_OTHER_REPLIES = 128;

const NODE_HID: HidDriver = {
  devices: () => listDevices("HID"),
  async open(path: string): Promise<HidHandle> {
    const { call, close } = await openDevice("HID", path);
    return {
      write: (report) => call("write", report),
      sendFeatureReport: (report) => call("sendFeatureReport", report),
      getFeatureReport: (id, byteLength) => call("getFeatureReport", id, byteLength),
      read: (timeoutMs) => call("read", timeoutMs),
      close,
    };
  },
};

async function relaySerial(path: string, driver: HidDriver): Promise<string | undefined> {
  const handle = await driver.open(path);
  return readRelaySerial(await handle.getFeatureReport(0, RELAY_REPORT_BYTES).finally(() => handle.close()));
}

/** The relay boards and USB-IO boxes that are plugged in. */
export async function listContactBoxes(driver: HidDriver = NODE_HID): Promise<BoxInfo[]> {
  const devices = await driver.devices().catch((cause) => {
    throw new AircheckError("failed", `Cannot look for USB boxes: ${messageOf(cause)}`, { cause });
  });
  const boxes = devices.flatMap((device) => {
    const [shape, { path, product = "", serialNumber }] = [shapeOf(device), device];
    return shape && path ? [{ ...shape, path, product, serial: serialNumber || undefined }] : [];
  });
  return await Promise.all(boxes.map(async (box) => {
    if (box.model !== "usb-relay") return box;
    // A board that this user may not open is still listed. Opening its contact says what is wrong.
    const serial = await relaySerial(box.path, driver).catch(() => undefined);
    return { ...box, serial: serial ?? box.serial };
  }));
}

async function findBox(address: ContactAddress, driver: HidDriver): Promise<BoxInfo> {
  const named = (await listContactBoxes(driver))
    .filter(({ path, serial }) => address.box === undefined || [path, serial].includes(address.box));
  const box = "input" in address
    ? named.find(({ inputs }) => inputs >= address.input)
    : named.find(({ model, outputs }) => model === "usb-relay" && outputs >= address.output) ??
      named.find(({ outputs }) => outputs >= address.output);
  if (box) return box;
  const wanted = "input" in address ? `input ${address.input}` : `output ${address.output}`;
  const which = address.box === undefined ? "" : ` "${address.box}"`;
  throw new AircheckError("failed", `No USB box${which} with an ${wanted} is plugged in`);
}

/** Opens one contact. Several may be open on the same box. */
export async function openContact(address: ContactAddress, driver: HidDriver = NODE_HID): Promise<Contact> {
  const { path, model } = await findBox(address, driver);
  const handle = await driver.open(path).catch((cause) => {
    throw new AircheckError("failed", `Cannot open the USB box ${path}: ${messageOf(cause)}`, { cause });
  });
  const number = "input" in address ? address.input : address.output;
  const bit = 1 << (number - 1);
  let sequence = Math.floor(Math.random() * 256);

  async function exchange(outputBits?: number): Promise<Pins> {
    sequence = (sequence + 1) % 256;
    await handle.write(usbIoRequest(sequence, outputBits));
    for (let count = 0; count < MAX_OTHER_REPLIES; count++) {
      const reply = await handle.read(REPLY_MS);
      if (!reply?.length) break;
      const pins = readUsbIoReply(reply, sequence);
      if (pins) return pins;
    }
    throw new AircheckError("failed", `The USB box ${path} does not answer`);
  }

  return {
    isClosed: async () => ((await exchange()).closedBits & bit) !== 0,
    async set(isClosed: boolean): Promise<void> {
      if (model === "usb-relay") return void await handle.sendFeatureReport(relayReport(number, isClosed));
      const { outputBits } = await exchange();
      await exchange(isClosed ? outputBits | bit : outputBits & ~bit);
    },
    [Symbol.asyncDispose]: () => handle.close(),
  };
}
