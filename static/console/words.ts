// Words that several of the console's pages use.
import { KIND_NAMES } from "../../src/base/words/kinds.ts";
import { messages } from "../ui/messages.ts";

/** The roles, by their names in the API. */
export const roleNames = messages({
  listener: ["Listener", "リスナー"],
  admin: ["Admin", "管理者"],
});

const kinds: Readonly<Record<string, string>> = messages(KIND_NAMES);

/** A kebab-case word from the API as it stands in `names`, or else as plain words. */
export function nameIn(names: Readonly<Record<string, string>>, word: string): string {
  return names[word] ?? word.replaceAll("-", " ").replace(/^./, (letter) => letter.toUpperCase());
}

/** What an alarm or event of this kind is called. */
export function kindName(kind: string): string {
  return nameIn(kinds, kind);
}

/** The kinds that have a name. */
export const KINDS: readonly string[] = Object.keys(kinds);
