// Texts with named slots, such as "There is no user {name}", in each language.

/** The languages that people can choose. */
export const LANGUAGES = ["en", "ja"] as const;

/** One of them. */
export type Language = typeof LANGUAGES[number];

/** One text in both languages, with the same slots. */
export type Pair = readonly [en: string, ja: string];

/** What goes into the slots. */
export type Values = Readonly<Record<string, string | number>>;

/** What an alarm or event says, in no language yet. A stored key may be one that this version does not know. */
export interface Phrase {
  readonly key: string;
  readonly values: Values;
}

/** The names of a template's slots. */
export type SlotsOf<Template> = Template extends `${string}{${infer Slot}}${infer Rest}`
  ? Slot | SlotsOf<Rest>
  : never;

/** Finds a slot, and captures its name. */
export const SLOT = /\{(\w+)\}/g;

/** The text of a pair in one language. */
export function inLanguage([en, ja]: Pair, language: Language): string {
  return language === "ja" ? ja : en;
}

/** A template with its slots filled. It is one pass, so a value that looks like a slot stays as it is. */
export function fill(template: string, valueOf: (slot: string) => string): string {
  return template.replace(SLOT, (_whole, slot) => valueOf(slot));
}
