/** The page's language. The server chooses it, from the switch or else from the browser's. */
export const language: "en" | "ja" = document.documentElement.lang === "ja" ? "ja" : "en";

type Message = string | ((...values: never[]) => string);

/**
 * A feature's dictionary in the page's language. Each entry is `[English, Japanese]`, as strings or as functions:
 * `messages({ stop: ["Stop", "停止"] }).stop`.
 */
export function messages<Entries extends Record<string, [Message, Message]>>(
  entries: Entries,
): { readonly [Key in keyof Entries]: Entries[Key][0] } {
  const chosen = Object.entries(entries).map(([key, pair]) => [key, pair[language === "ja" ? 1 : 0]]);
  return Object.fromEntries(chosen);
}
