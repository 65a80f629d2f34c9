// The two descriptions of an audio disc: a CUE sheet, and cdrdao's TOC file.
import { fitColumns, oneLine } from "../text.ts";
import { formatSectors } from "./red_book.ts";

/** What the sheets say. */
export interface Sheet {
  readonly title: string;
  readonly performer: string;
  readonly pauseSectors: number;
  readonly tracks: readonly {
    readonly fileName: string;
    readonly title: string;
    /** Stands in for a title that CD-Text cannot spell. */
    readonly plainTitle: string;
  }[];
}

/** The name of the TOC file among a disc's files. */
export const TOC_NAME = "disc.toc";

const MAX_TEXT_LENGTH = 80;
/** A CD-Text block is 253 packs of 12 bytes. This leaves room for part-filled packs. */
const CD_TEXT_BYTES = 2900;

/** A CUE sheet has no escapes, so a double quote becomes a single one. */
function cueString(text: string): string {
  return `"${fitColumns(oneLine(text), MAX_TEXT_LENGTH).replaceAll('"', "'").replace(/\\+$/, "")}"`;
}

/** The CUE sheet, in UTF-8. */
export function formatCue({ title, performer, pauseSectors, tracks }: Sheet): string {
  const text = [
    `TITLE ${cueString(title)}`,
    `PERFORMER ${cueString(performer)}`,
    ...tracks.flatMap((track, index) => [
      `FILE "${track.fileName}" WAVE`,
      `  TRACK ${String(index + 1).padStart(2, "0")} AUDIO`,
      `    TITLE ${cueString(track.title)}`,
      ...index > 0 && pauseSectors > 0 ? [`    PREGAP ${formatSectors(pauseSectors)}`] : [],
      "    INDEX 01 00:00:00",
    ]),
    "",
  ].join("\r\n");
  // Without the mark Windows programs read the machine's code page; with it, old ones read nothing.
  return /[^\r\n -~]/.test(text) ? `\uFEFF${text}` : text;
}

/** CD-Text is ISO 8859-1. Undefined if that has no way to spell the text. */
function inLatin1(text: string): string | undefined {
  const spelled = oneLine(text.normalize("NFKC")).replace(/[‘’]/g, "'").replace(/[“”]/g, '"')
    .replace(/\p{Pd}/gu, "-").replace(/[^ -ÿ]/gu, (sign) => sign.normalize("NFD").replace(/\p{M}/gu, ""));
  const known = spelled.replace(/[^ -ÿ]/gu, "");
  return known.length * 2 >= spelled.length ? spelled.replace(/[^ -ÿ]/gu, "?") : undefined;
}

function tocString(text: string): string {
  const octal = (sign: string): string => `\\${sign.charCodeAt(0).toString(8).padStart(3, "0")}`;
  return `"${text.replace(/["\\]|[^ -~]/g, octal)}"`;
}

/** The TOC file with CD-Text, in ASCII. */
export function formatToc({ title, performer, pauseSectors, tracks }: Sheet): string {
  // Every title and performer ends in a zero byte, and only the disc names a performer.
  const length = Math.min(MAX_TEXT_LENGTH, Math.floor(CD_TEXT_BYTES / (tracks.length + 2)) - 2);
  const spell = (text: string, plain: string = ""): string =>
    tocString((inLatin1(text) ?? plain).slice(0, length));
  return [
    "CD_DA",
    "CD_TEXT {",
    "  LANGUAGE_MAP { 0 : EN }",
    `  LANGUAGE 0 { TITLE ${spell(title)} PERFORMER ${spell(performer)} }`,
    "}",
    ...tracks.flatMap((track, index) => [
      "",
      "TRACK AUDIO",
      `CD_TEXT { LANGUAGE 0 { TITLE ${spell(track.title, track.plainTitle)} PERFORMER "" } }`,
      ...index > 0 && pauseSectors > 0 ? [`PREGAP ${formatSectors(pauseSectors)}`] : [],
      `FILE "${track.fileName}" 0`,
    ]),
    "",
  ].join("\n");
}
