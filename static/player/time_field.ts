import { AircheckError } from "../../src/base/errors.ts";
import { type Attributes, h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { toast } from "../ui/toast.ts";

const t = messages({
  wrong: [
    (_typed: string, reason: string) => reason,
    (typed: string) => `「${typed}」という時刻はありません。120000 のように入力してください。`,
  ],
});

/** A box to type a time in. A phone shows its number pad for it. */
export function timeField(attributes: Attributes): HTMLInputElement {
  const input = h("input", { inputmode: "decimal", autocomplete: "off", maxlength: 40, ...attributes });
  for (const name of ["input", "blur"]) input.addEventListener(name, () => input.ariaInvalid = null);
  return input;
}

/** What `read` makes of the text in a box. If it is no time, the box is marked and the reason is shown. */
export function readField(input: HTMLInputElement, read: (typed: string) => number): number | undefined {
  try {
    return read(input.value);
  } catch (error) {
    if (!(error instanceof AircheckError)) throw error;
    input.ariaInvalid = "true";
    toast(t.wrong(input.value, error.message), "danger");
  }
}
