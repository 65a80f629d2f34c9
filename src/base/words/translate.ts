// Errors cross threads, nest in each other and are stored, all as English text. So that text finds their entry, as in gettext.
import { ERROR_WORDS } from "./errors/mod.ts";
import { fill, type Language, SLOT, type Values } from "./template.ts";

/** Longer texts stay English, which keeps matching quick. */
const MAX_LENGTH = 2000;
const MAX_SENTENCES = 12;

/** These slots may hold whole sentences. Any other ends with its sentence. */
const FREE_SLOTS = new Set(["cause", "text", "name"]);
const UNITS: Readonly<Record<string, string>> = { d: "日", h: "時間", m: "分", s: "秒" };
const INSTANT = /^(\d{4}-\d\d-\d\d)T(\d\d:\d\d:\d\d)(?:\.\d+)?[+-]\d\d:\d\d$/;

function patternOf(english: string): RegExp {
  const parts = english.split(SLOT).map((part, index) => {
    if (index % 2 === 0) return RegExp.escape(part);
    if (part === "cause") return "(?<cause>.+?)";
    return FREE_SLOTS.has(part) ? `(?<${part}>.{0,300}?)` : `(?<${part}>(?:(?!\\. )[^\\n]){1,500}?)`;
  });
  return new RegExp(`^${parts.join("")}\\.?$`, "s");
}

/** `clue` is the longest run of fixed words, which rules most entries out more cheaply than the pattern. */
let entries: { readonly clue: string; readonly pattern: RegExp; readonly japanese: string }[] | undefined;

function lookUp(text: string): string | undefined {
  // Where two fit, the one with more fixed words is meant.
  entries ??= ERROR_WORDS.toSorted(([a], [b]) => b.replace(SLOT, "").length - a.replace(SLOT, "").length)
    .map(([english, japanese]) => ({
      clue: english.split(/\{\w+\}/).sort((a, b) => b.length - a.length)[0],
      pattern: patternOf(english),
      japanese,
    }));
  for (const { clue, pattern, japanese } of entries) {
    const match = text.includes(clue) && pattern.exec(text);
    if (match) return fillIn(japanese, match.groups ?? {}, "ja");
  }
}

/** An entry alone, or after the key or path that it is about. */
function translateWhole(text: string): string | undefined {
  const whole = lookUp(text);
  if (whole) return whole;
  const [, place, rest] = /^(\s*\S+: )(.+)$/s.exec(text) ?? [];
  const translated = rest && lookUp(rest);
  return translated ? place + translated : undefined;
}

function translateLine(line: string): string {
  const sentences = line.split(/(?<=\.) /);
  if (sentences.length > MAX_SENTENCES) return line;
  const parts: string[] = [];
  for (let from = 0, to; from < sentences.length; from = to) {
    let known;
    for (to = sentences.length; to > from; to--) {
      if ((known = translateWhole(sentences.slice(from, to).join(" ")))) break;
    }
    to = Math.max(to, from + 1);
    parts.push(known ? known + (to < sentences.length ? "。" : "") : `${sentences[from]} `);
  }
  return parts.join("").trimEnd();
}

/** An error's message in `language`. What the catalogue does not have, such as the system's own words, stays. */
export function translate(text: string, language: Language): string {
  if (language === "en" || text.length > MAX_LENGTH) return text;
  return text.split("\n").map(translateLine).join("\n");
}

/** A slot's name says how its value is shown. Any slot not named here keeps its value exactly. */
function show(slot: string, value: string, language: Language): string {
  if (slot === "cause" || slot === "term") return translate(value.replace(/\.$/, ""), language);
  if (["time", "from", "to"].includes(slot)) return value.replace(INSTANT, "$1 $2");
  if (language === "ja" && /duration$/i.test(slot)) {
    return value.replace(/(?<=\d)[dhms](?![a-z])/g, (unit) => UNITS[unit]);
  }
  return value;
}

/** A template of `language` with its values. A `cause` is an error's message, and is translated in its turn. */
export function fillIn(template: string, values: Values, language: Language): string {
  return fill(template, (slot) => show(slot, String(values[slot] ?? ""), language));
}
