import assert from "node:assert/strict";
import { listContactBoxes, openContact } from "../../src/devices/hid.ts";
import { readUsbIoReply, usbIoRequest } from "../../src/devices/hid_reports.ts";
import { fakeBoxes } from "../monitor/fake_boxes.ts";

Deno.test("only contact boxes are listed, and not other devices that share their USB id", async () => {
  assert.deepEqual(await listContactBoxes(fakeBoxes().driver), [
    { model: "usb-io", inputs: 4, outputs: 8, path: "io", product: "USB-IO2.0", serial: "A1" },
    { model: "usb-relay", inputs: 0, outputs: 2, path: "relay", product: "USBRelay2", serial: "QAAMZ" },
  ]);
});

Deno.test("node-hid loads, and a box that is not there is named", async () => {
  await assert.rejects(
    openContact({ box: "no such box", input: 2 }),
    /No USB box "no such box" with an input 2/,
  );
});

Deno.test("a relay board is sent FF n to close a relay and FD n to open it", async () => {
  const { state, driver } = fakeBoxes();
  await using contact = await openContact({ output: 2 }, driver);
  await contact.set(true);
  await contact.set(false);
  assert.deepEqual(state.sent, ["00ff02000000000000", "00fd02000000000000"]);
});

Deno.test("a USB-IO is sent 64 bytes that end in a sequence number, and only its echo is believed", () => {
  assert.equal(Uint8Array.from(usbIoRequest(0x7b)).toHex(), `0020${"00".repeat(62)}7b`);
  assert.equal(Uint8Array.from(usbIoRequest(1, 0x84)).toHex(), `00200184${"00".repeat(60)}01`);
  const reply = Uint8Array.fromHex(`20840d${"00".repeat(60)}7b`);
  assert.deepEqual(readUsbIoReply(reply, 0x7b), { outputBits: 0x84, closedBits: 0b0010 });
  assert.equal(readUsbIoReply(reply, 0x7c), undefined);
  assert.equal(readUsbIoReply(reply.subarray(0, 8), 0x7b), undefined);
});

Deno.test("one USB-IO serves an input and an output at once, and its other outputs stay as they are", async () => {
  const { state, driver } = fakeBoxes();
  await using input = await openContact({ input: 2 }, driver);
  await using output = await openContact({ box: "A1", output: 3 }, driver);
  state.j1 = 0x81;
  await output.set(true);
  assert.equal(await input.isClosed(), false);
  state.j2 = 0b1101;
  await input.isClosed();
  await input.isClosed();
  assert.equal(await input.isClosed(), true);
  assert.equal(state.j1, 0x85);
  await output.set(false);
  assert.equal(state.j1, 0x81);
});

Deno.test("a relay board is found by the serial in its feature report, with or without the report id", async () => {
  const { state, driver } = fakeBoxes();
  for (
    const [feature, box] of [[state.feature, "QAAMZ"], ["4142000000000003", "AB"], ["unreadable", "relay"]]
  ) {
    state.feature = feature;
    await using contact = await openContact({ box, output: 1 }, driver);
    state.relays[0] = false;
    await contact.set(true);
    assert.equal(state.relays[0], true);
    await assert.rejects(openContact({ box: "OTHER", output: 1 }, driver), /No USB box "OTHER"/);
  }
});
