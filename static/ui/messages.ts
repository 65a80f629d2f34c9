/** The page's language, which our server sets from the switch or the browser. An embed's host page may name none. */
export const language: "en" | "ja" = /^ja/i.test(document.documentElement.lang || navigator.language)
  ? "ja"
  : "en";

type Message = string | ((...values: never[]) => string);

/**
 * A feature's dictionary in the page's language. Each entry is `[English, Japanese]`, as strings or as functions:
 * `messages({ stop: ["Stop", "停止"] }).stop`.
 */
export function messages<Entries extends Record<string, readonly [Message, Message]>>(
  entries: Entries,
): { readonly [Key in keyof Entries]: Entries[Key][0] } {
  const chosen = Object.entries(entries).map(([key, pair]) => [key, pair[language === "ja" ? 1 : 0]]);
  return Object.fromEntries(chosen);
}
