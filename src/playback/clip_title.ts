// The text that a user or a log gives a clip.
import { safeName } from "../files/safe_name.ts";

const MAX_TITLE_LENGTH = 200;
/** With a folder's name in front, it must still fit a Windows path. */
const MAX_BYTES_IN_NAME = 90;

/** The text as one line of at most 200 characters; undefined if nothing is left. */
export function tidyTitle(text = ""): string | undefined {
  const line = text.toWellFormed().replace(/[\p{Cc}\p{Bidi_Control}\s]+/gu, " ").trim();
  return [...line].slice(0, MAX_TITLE_LENGTH).join("") || undefined;
}

/** `ch1_2015-01-01_12-00-00_Harbour Motors.mp3`, from the name without a title. */
export function titledName(fileName: string, title: string | undefined): string {
  return title
    ? fileName.replace(/\.\w+$/, (ending) => `_${safeName(title, MAX_BYTES_IN_NAME)}${ending}`)
    : fileName;
}
