import type { Command } from "commander";
import { listContactBoxes } from "../devices/hid.ts";
import { listCards } from "../devices/portaudio.ts";
import { cardLabel } from "../devices/portaudio_cards.ts";
import { listSerialPorts } from "../devices/serial.ts";
import { messageOf } from "../base/errors.ts";

interface Section {
  readonly key: string;
  readonly heading: string;
  list(): Promise<{ json: object; line: string }[]>;
}

const SECTIONS: readonly Section[] = [{
  key: "sound_cards",
  heading: "Sound cards",
  list: async () =>
    (await listCards()).map((card) => ({
      json: { name: card.name, host_api: card.hostApi, inputs: card.inputs, sample_rate: card.sampleRate },
      line: `${cardLabel(card)}: ${card.inputs} ${
        card.inputs === 1 ? "input" : "inputs"
      }, ${card.sampleRate} Hz`,
    })),
}, {
  key: "serial_ports",
  heading: "Serial ports",
  list: async () =>
    (await listSerialPorts()).map((port) => ({
      json: port,
      line: [port.path, port.description].filter(Boolean).join(": "),
    })),
}, {
  key: "contact_boxes",
  heading: "USB contact boxes",
  list: async () =>
    (await listContactBoxes()).map((box) => ({
      json: box,
      line: `${box.path}: ${box.product} (${box.model}${box.serial ? `, serial ${box.serial}` : ""}), ` +
        `${box.inputs} inputs, ${box.outputs} outputs`,
    })),
}];

/** `devices`: lists what can be named in the settings. A kind that cannot be listed does not hide the others. */
export function define(command: Command): void {
  command.option("--json", "print JSON").action(async ({ json }: { json?: boolean }) => {
    const results = await Promise.all(SECTIONS.map(async (section) => {
      try {
        return { ...section, found: await section.list(), error: undefined };
      } catch (error) {
        return { ...section, found: [], error: messageOf(error) };
      }
    }));
    if (json) {
      const lists = results.map(({ key, found }) => [key, found.map((device) => device.json)]);
      const errors = Object.fromEntries(results.map(({ key, error }) => [key, error]));
      console.log(JSON.stringify({ ...Object.fromEntries(lists), errors }, null, 2));
    } else {
      const blocks = results.map(({ heading, found, error }) =>
        [heading, ...found.length > 0 ? found.map(({ line }) => line) : [error ?? "none"]].join("\n  ")
      );
      console.log(blocks.join("\n\n"));
    }
    if (results.every(({ error }) => error)) Deno.exitCode = 1;
  });
}
