import type { HidDriver } from "../../src/devices/hid.ts";

/** A USB-IO 2.0 and a two-relay board as their makers describe them, behind node-hid's interface. */
export function fakeBoxes() {
  const state = {
    isPlugged: true,
    j1: 0,
    j2: 0x0f,
    relays: [false, false],
    polls: 0,
    /** The relay board's feature report, as hex: its id, the serial QAAMZ, and the relays. */
    feature: "005141414d5a000000",
    /** Every report sent, as hex. */
    sent: [] as string[],
  };
  const queues = new Set<Uint8Array[]>();
  const take = (report: number[]) => {
    if (!state.isPlugged) throw new Error("No such device");
    state.sent.push(Uint8Array.from(report).toHex());
  };
  const driver: HidDriver = {
    devices: () =>
      Promise.resolve(
        state.isPlugged
          ? [
            { vendorId: 0x046d, productId: 0xc31c, path: "keyboard", product: "Keyboard" },
            { vendorId: 0x16c0, productId: 0x05df, path: "lamp", product: "DigiUSB" },
            { vendorId: 0x1352, productId: 0x0121, path: "io", product: "USB-IO2.0", serialNumber: "A1" },
            { vendorId: 0x16c0, productId: 0x05df, path: "relay", product: "USBRelay2", serialNumber: "" },
          ]
          : [],
      ),
    open() {
      const queue: Uint8Array[] = [];
      queues.add(queue);
      return Promise.resolve({
        write: (report: number[]) =>
          Promise.try(() => {
            take(report);
            if (report[2] === 1) state.j1 = report[3];
            const reply = new Uint8Array(64);
            reply.set([report[1], state.j1, state.j2]);
            reply[63] = report[64];
            for (const each of queues) each.push(reply);
            state.polls++;
          }),
        sendFeatureReport: (report: number[]) =>
          Promise.try(() => {
            take(report);
            state.relays[report[2] - 1] = report[1] === 0xff;
          }),
        getFeatureReport: () => Promise.try(() => Uint8Array.fromHex(state.feature)),
        read: () => Promise.resolve(queue.shift()),
        close: () => Promise.resolve(void queues.delete(queue)),
      });
    },
  };
  return { state, driver };
}
